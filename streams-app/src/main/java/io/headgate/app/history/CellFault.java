package io.headgate.app.history;

/** A cell that cannot be read. It costs its own value, where a {@code BadInputException} stops the whole file. */
final class CellFault extends RuntimeException {
    private static final long serialVersionUID = 1L;

    CellFault(String cause, String remedy) {
        super(cause + " " + remedy, null, false, false);
    }
}
