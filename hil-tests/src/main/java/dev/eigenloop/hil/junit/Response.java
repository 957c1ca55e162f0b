package dev.eigenloop.hil.junit;

import dev.eigenloop.hil.internal.rig.Row;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.synth.model.Plant;
import java.util.List;

/** A stretch of a plant's true signals. */
public final class Response {
    private final Plant plant;
    private final List<Row> rows;

    Response(Plant plant, List<Row> rows) {
        this.plant = plant;
        this.rows = rows;
    }

    static int indexOf(String name, List<Signal> signals) {
        List<String> names = signals.stream().map(Signal::name).toList();
        if (!names.contains(name)) {
            throw new BadInputException("the plant has no signal \"" + name + "\"; " + Text.suggestion(name, names));
        }
        return names.indexOf(name);
    }

    /** Returns an input as it was applied, an output or a state. */
    public Trace signal(String name) {
        if (rows.isEmpty()) {
            throw new BadInputException("no sample fell in that time");
        }
        int index = indexOf(name, Row.signals(plant));
        return new Trace(
                name,
                rows.stream()
                        .mapToDouble(row -> row.seconds() - rows.get(0).seconds())
                        .toArray(),
                rows.stream().mapToDouble(row -> row.value(index)).toArray());
    }
}
