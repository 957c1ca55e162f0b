package dev.eigenloop.runtime.polled;

/**
 * Your sensors and actuators. The loop's thread calls both methods, which should neither block nor allocate. Values are
 * absolute, in the order of the controller's signals. An exception from either ends the loop, after one more
 * {@link #write} with the safe values.
 */
public interface Devices {
    /** Fills {@code measurements} with the present readings. */
    void read(double[] measurements);

    /** Sets the actuators, which hold these values until the next call. */
    void write(double[] commands);
}
