package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.rig.CalibrationKeys;
import dev.eigenloop.runtime.internal.rig.CalibrationTable;
import dev.eigenloop.runtime.internal.text.Text;

/** Reads the calibration table of an analog pin, whose readings are volts. */
final class AnalogTable {
    /** An open or shorted sensor reads within a few counts of a rail. */
    private static final double RAIL_VOLTS = 0.02;

    private AnalogTable() {}

    /** Takes the signal's keys, and the converter's highest count with its volts. */
    static CalibrationTable read(Node signal, double supply, double top) {
        CalibrationTable table = CalibrationKeys.table(signal.get("table"), supply / top, 0, true);
        boolean accepted = signal.find("acceptRails").map(Node::flag).orElse(false);
        for (Node row : signal.get("table").list()) {
            double volts = row.numbers()[0];
            if (volts < 0 || volts > supply) {
                throw row.error("must start with the volts at the pin, 0 to " + Text.number(supply) + ", not "
                        + Text.number(volts) + "; each point is [volts, value]");
            }
        }
        for (Node row : signal.get("table").list()) {
            double volts = row.numbers()[0];
            if (!accepted && (volts < RAIL_VOLTS || volts > supply - RAIL_VOLTS)) {
                throw row.error("is at " + Text.number(volts) + " V, so an open or shorted sensor would read as "
                        + Text.number(row.numbers()[1]) + "; keep the table within " + Text.number(RAIL_VOLTS) + " to "
                        + Text.number(supply - RAIL_VOLTS)
                        + " V, or accept the risk with \"acceptRails = true\"");
            }
        }
        return table;
    }
}
