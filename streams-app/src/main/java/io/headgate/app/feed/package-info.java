/** What the API's feeds and the watched folder share: the sites as they are defined, their rules, and a writer. */
@NullMarked
package io.headgate.app.feed;

import org.jspecify.annotations.NullMarked;
