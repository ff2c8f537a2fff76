package io.headgate.app.input;

/** Finds the files that a site file or a case names. */
@FunctionalInterface
public interface Attachments {
    Attachments NONE = place -> {
        throw place.fault(
                "the file that this names did not come with the site.", "Send the site with: headgate site put FILE");
    };

    /**
     * Takes a path, or an {@link Attachment.Reference}.
     *
     * @throws BadInputException at that place, if there is no such file
     */
    Attachment get(Node place);
}
