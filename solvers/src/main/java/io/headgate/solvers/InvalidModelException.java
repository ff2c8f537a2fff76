package io.headgate.solvers;

/** A model that cannot be solved as stated. The message gives the cause, then the remedy on a line of its own. */
public final class InvalidModelException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    private final String path;

    public InvalidModelException(String path, String cause, String remedy) {
        super(cause + "\n" + remedy);
        this.path = path;
    }

    /** Where the fault lies in the object being built, such as {@code links/3/from}; a reader turns it into a line. */
    public String path() {
        return path;
    }
}
