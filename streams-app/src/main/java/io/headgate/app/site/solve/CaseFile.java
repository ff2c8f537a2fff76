package io.headgate.app.site.solve;

import io.headgate.app.input.Node;

/**
 * One decision to be made, as a kind's own record. Its components, and theirs, are the keys of the case file, so
 * {@link WireFormat} can write it and the kind's codec reads it back. Renaming a component renames a key.
 */
public interface CaseFile {
    /** What the plant is. Among its components are {@code id} and {@code kind}. */
    Record site();

    /** What is known now. */
    Record inputs();

    /** The id of a case's site, which a case that is written by hand need not give. */
    static String idOf(Node site) {
        return site.find("id").filter(Node::isScalar).map(Node::text).orElse("");
    }
}
