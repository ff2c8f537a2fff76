package io.headgate.app.recording;

/**
 * One series of an export or of the topics, before it is given to an asset.
 *
 * @param unit empty if nothing names one
 * @param place where its first value stands, for messages
 * @param binary whether all its values are 0 or 1
 */
public record Channel(String name, String unit, String place, boolean binary) {
    /** The channel, once it has this value too. */
    public Channel with(double value) {
        return binary && value != 0 && value != 1 && !Double.isNaN(value)
                ? new Channel(name, unit, place, false)
                : this;
    }
}
