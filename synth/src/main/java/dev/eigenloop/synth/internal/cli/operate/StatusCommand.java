package dev.eigenloop.synth.internal.cli.operate;

import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.client.LoopStatus;
import dev.eigenloop.runtime.client.Turnaround;
import dev.eigenloop.runtime.internal.link.Watchdog;
import dev.eigenloop.runtime.internal.rig.OpenLoop;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.law.Timing;
import dev.eigenloop.runtime.state.LoopState;
import dev.eigenloop.synth.internal.cli.terminal.Terminal;
import dev.eigenloop.synth.internal.push.StartFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Shows a running loop's state, signals and counters.",
        footer = {"%nExample:", "  eigenloop status --json"})
public final class StatusCommand implements Runnable {
    @Mixin
    Terminal terminal;

    @Option(names = "--json", description = "Print the result as one JSON object.")
    boolean json;

    @Mixin
    LoopOptions loop;

    static String headline(LoopStatus status) {
        return status.state().label() + ": "
                + (status.state() == LoopState.FAULTED ? status.faultReason() + "; " : "")
                + (OpenLoop.is(status.controller())
                        ? "open loop"
                        : "controller \"" + status.controller().name() + "\", law " + status.fingerprint())
                + outputs(status)
                + status.waitingFor()
                        .map(what -> "\nwaiting to arm, for " + what)
                        .orElse("")
                + status.exciting().map(what -> "\nexciting " + what).orElse("");
    }

    /** Returns a further line for each setpoint that is on its way. */
    static String ramps(LoopStatus status) {
        return status.setpoints().entrySet().stream()
                .filter(now -> !now.getValue().equals(status.targets().get(now.getKey())))
                .map(now -> "\n" + now.getKey() + " is at " + Text.number(now.getValue()) + ", and ramps to "
                        + Text.number(status.targets().getOrDefault(now.getKey(), Double.NaN)))
                .collect(Collectors.joining());
    }

    private static String outputs(LoopStatus status) {
        if (status.state().isArmed()) {
            return "";
        }
        Watchdog watchdog = new Watchdog(status.controller().requireTiming().period());
        return "; "
                + (status.outputsSafe()
                        ? "outputs are safe"
                        : status.connected() ? watchdog.awaited() : watchdog.unanswered());
    }

    @Override
    public void run() {
        terminal.withJson(json, result -> {
            LoopClient client = loop.connect();
            LoopStatus status = client.status();
            fill(status, result);
            Optional<StartFile> start = StartFile.of(client);
            Optional<String> startLaw = start.flatMap(file -> file.fingerprint(status.controller()));
            startLaw.ifPresent(law -> result.put("startFingerprint", law));
            if (!json) {
                terminal.line(headline(status) + ramps(status) + "\n");
                terminal.line(signals(status));
                terminal.print(counters(status));
                startLaw.filter(law -> !law.equals(status.fingerprint()))
                        .ifPresent(law -> terminal.line("\nA restart would run law " + law + ", from "
                                + start.orElseThrow().path()));
            }
        });
    }

    private static void fill(LoopStatus status, Map<String, Object> json) {
        Timing timing = status.controller().requireTiming();
        json.put("state", status.state().label());
        if (status.state() == LoopState.FAULTED) {
            json.put("fault", status.faultReason());
        }
        status.waitingFor().ifPresent(what -> json.put("waitingFor", what));
        status.exciting().ifPresent(what -> json.put("exciting", what));
        json.put("connected", status.connected());
        json.put("outputsSafe", status.outputsSafe());
        json.put("controller", status.controller().name());
        json.put("fingerprint", status.fingerprint());
        json.put("openLoop", OpenLoop.is(status.controller()));
        json.put("rate", timing.rate());
        json.put("delay", timing.delay());
        json.put("samples", status.samples());
        json.put("missed", status.missed());
        json.put("badFrames", status.badFrames());
        json.put("swaps", status.swaps());
        json.put("rollbacks", status.rollbacks());
        status.allocatedBytes().ifPresent(bytes -> json.put("allocatedBytes", bytes));
        Turnaround t = status.turnaround();
        json.put(
                "turnaroundSeconds",
                new TreeMap<>(Map.of("p50", t.median(), "p99", t.p99(), "p999", t.p999(), "max", t.max())));
        json.put("measurements", status.measurements());
        json.put("commands", status.commands());
        json.put("setpoints", status.setpoints());
        json.put("targets", status.targets());
        json.put("v", status.direct());
        json.put("realTime", status.realTimeGranted());
        json.put("realTimeDenied", status.realTimeDenied());
    }

    private enum Role {
        MEASURED,
        SETPOINT,
        COMMAND
    }

    private static String signals(LoopStatus status) {
        Controller controller = status.controller();
        List<List<String>> rows = new ArrayList<>(List.of(List.of("", "signal", "value", "limits")));
        addSignals(Role.MEASURED, controller.measurements(), status.measurements(), rows);
        addSignals(Role.SETPOINT, controller.setpoints(), status.setpoints(), rows);
        addSignals(Role.COMMAND, controller.actuators(), status.commands(), rows);
        status.direct().forEach((name, value) -> {
            if (value != 0 && !OpenLoop.is(controller)) {
                rows.add(List.of("v", name, Text.number(value)));
            }
        });
        return Text.table("  ", rows);
    }

    private static void addSignals(
            Role role, List<Signal> signals, Map<String, Double> values, List<List<String>> rows) {
        for (Signal signal : signals) {
            double value = values.getOrDefault(signal.name(), Double.NaN);
            rows.add(List.of(
                    role.name().toLowerCase(Locale.ROOT),
                    signal.name(),
                    role == Role.COMMAND && Double.isNaN(value) ? "unknown" : Text.number(value) + " " + signal.unit(),
                    signal.isLimited() ? Text.number(signal.min()) + " to " + Text.number(signal.max()) : ""));
        }
    }

    private static String counters(LoopStatus status) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(
                List.of("timing", status.controller().requireTiming() + (status.connected() ? "" : "; not connected")));
        rows.add(List.of("samples", status.samples() + ", " + status.missed() + " missed"));
        rows.add(List.of("bad frames", String.valueOf(status.badFrames())));
        rows.add(List.of("swaps", status.swaps() + ", " + status.rollbacks() + " rolled back"));
        if (status.samples() > 0) {
            rows.add(List.of("turnaround", status.turnaround().toString()));
            status.allocatedBytes().ifPresent(bytes -> rows.add(List.of("allocated", bytes + " bytes while armed")));
        }
        List<String> granted = status.realTimeGranted();
        rows.add(List.of("real time", granted.isEmpty() ? "none" : String.join(", ", granted)));
        status.realTimeDenied().forEach(denied -> rows.add(List.of("", denied)));
        return Text.table("", rows);
    }
}
