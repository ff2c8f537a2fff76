package io.headgate.solvers;

/** A model that cannot be solved as stated. The message gives the cause, then the remedy on a line of its own. */
public final class InvalidModelException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    private final String path;

    public InvalidModelException(String path, String cause, String remedy) {
        super(cause + "\n" + remedy);
        this.path = path;
    }

    /** The key at fault as a site or case file names it, such as {@code links/3/from}. It is a hint, and may change. */
    public String path() {
        return path;
    }
}
