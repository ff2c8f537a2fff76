package io.headgate.schemas;

import org.apache.kafka.common.errors.RetriableException;

/** The schema registry did not answer, or would not serve this client. The record in hand may well be good. */
public final class RegistryUnavailableException extends RetriableException {
    private static final long serialVersionUID = 1L;

    RegistryUnavailableException(String message) {
        super(message);
    }
}
