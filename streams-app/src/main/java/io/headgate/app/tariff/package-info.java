/** Electricity tariffs, their files, and the account that turns a meter's load into its bill. */
@NullMarked
package io.headgate.app.tariff;

import org.jspecify.annotations.NullMarked;
