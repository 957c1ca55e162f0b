package dev.eigenloop.synth.internal.json;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.synth.model.DesignRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The one table of a request's flags, which the command line, design files and controller files share. */
public final class RequestFlags {
    /** A flag: how its text goes into a request, and how a request gives it back, empty if it was not given. */
    private record Flag(BiConsumer<DesignRequest.Builder, String> read, Function<DesignRequest, String> write) {}

    private static final Map<String, Flag> FLAGS = new LinkedHashMap<>();

    static {
        add(
                "feedback",
                (b, text) -> b.feedback(Typed.choice(text, DesignRequest.Feedback.class)),
                r -> r.feedback().map(Typed::name).orElse(""));
        add("inputs", (b, text) -> b.inputs(Typed.indices(text)), r -> Typed.join(JsonValues.fromOne(r.inputs())));
        add(
                "order",
                (b, text) -> b.order(text.equals("auto") ? OptionalInt.empty() : OptionalInt.of(Typed.integer(text))),
                r -> Typed.join(r.order().stream().boxed().toList()));
        add("integral", (b, text) -> b.integral(Typed.truth(text)), r -> r.integral() ? "true" : "");
        add("track", (b, text) -> b.track(Typed.names(text)), r -> Typed.join(r.track()));
        add("poles", (b, text) -> b.poles(Typed.complexList(text)), r -> Typed.exact(r.poles()));
        add(
                "rate",
                (b, text) -> b.rate(Typed.number(text)),
                r -> Typed.join(r.rate().stream().boxed().toList()));
        add(
                "delay",
                (b, text) -> b.delay(Typed.integer(text)),
                r -> Typed.join(r.delay().stream().boxed().toList()));
        add("tolerance", (b, text) -> b.tolerance(Typed.number(text)), r -> String.valueOf(r.tolerance()));
    }

    private RequestFlags() {}

    public static List<String> names() {
        return List.copyOf(FLAGS.keySet());
    }

    /** Sets the flag of this name, without its dashes, from the text that a user typed. */
    public static void read(String name, String text, DesignRequest.Builder request) {
        try {
            Objects.requireNonNull(FLAGS.get(name)).read.accept(request, text.strip());
        } catch (BadInputException e) {
            throw new BadInputException(name + ": " + e.getMessage(), e);
        }
    }

    /** Returns the flags that repeat a request. */
    static Map<String, String> write(DesignRequest request) {
        Map<String, String> flags = new LinkedHashMap<>();
        FLAGS.forEach((name, flag) -> flags.put(name, flag.write.apply(request)));
        flags.values().removeIf(String::isEmpty);
        return flags;
    }

    private static void add(
            String name, BiConsumer<DesignRequest.Builder, String> read, Function<DesignRequest, String> write) {
        FLAGS.put(name, new Flag(read, write));
    }
}
