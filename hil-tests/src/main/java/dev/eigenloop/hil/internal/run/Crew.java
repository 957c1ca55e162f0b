package dev.eigenloop.hil.internal.run;

import dev.eigenloop.hil.internal.scenario.Event;
import dev.eigenloop.hil.internal.scenario.Expectation;
import dev.eigenloop.hil.internal.scenario.Fault;
import dev.eigenloop.hil.internal.scenario.Scenario;
import dev.eigenloop.runtime.client.LoopStatus;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.state.LoopState;
import dev.eigenloop.synth.internal.linalg.Dense;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Those who operate, sabotage and judge one station. A centralised loop is one station. */
final class Crew {
    final Judge judge;

    private final Bench bench;
    private final Operator operator;
    private final Saboteur saboteur;
    private final boolean lockstep;
    private final Consumer<String> progress;
    private final List<Fault> slowStarts = new ArrayList<>();

    Crew(
            Bench bench,
            Agenda agenda,
            boolean lockstep,
            Scenario scenario,
            Map<Path, Controller> controllers,
            Consumer<String> progress) {
        this.bench = bench;
        this.lockstep = lockstep;
        this.progress = progress;
        operator = new Operator(bench, agenda, lockstep, controllers, progress);
        Controller first = Objects.requireNonNull(controllers.get(scenario.design()));
        saboteur = new Saboteur(bench, agenda, operator, first, scenario.seed(), controllers);
        judge = new Judge(bench, agenda, scenario, first.requireTiming());
    }

    /** Hands each entry to the station that it names, or else to all whom it concerns. */
    static void assign(List<Crew> crews, Scenario scenario, Controller controller) {
        List<Crew> first = crews.subList(0, 1);
        for (Expectation expectation : scenario.expectations()) {
            chosen(crews, expectation.source(), expectation instanceof Expectation.Bounds ? first : crews)
                    .forEach(crew -> crew.judge.expect(expectation, crew.lockstep));
        }
        if (scenario.expectations().stream().noneMatch(Expectation.State.class::isInstance)) {
            crews.forEach(crew -> crew.judge.expect(
                    new Expectation.State(
                            scenario.duration(),
                            LoopState.ARMED,
                            Optional.empty(),
                            Optional.empty(),
                            scenario.expectations().get(0).source()),
                    crew.lockstep));
        }
        for (Fault fault : scenario.faults()) {
            Crew crew = chosen(crews, fault.source(), first).get(0);
            crew.saboteur.schedule(fault, crew.progress);
            crew.slowStarts.addAll(fault.kind() == Fault.Kind.SLOW_START ? List.of(fault) : List.of());
        }
        for (Event event : scenario.events()) {
            List<Crew> owners = Dense.range(0, controller.stations().size()).stream()
                    .filter(i -> Stream.concat(
                                    controller.station(i).setpoints().stream(),
                                    controller.station(i).actuators().stream())
                            .anyMatch(signal -> event.values().containsKey(signal.name())))
                    .map(crews::get)
                    .limit(1)
                    .toList();
            List<Crew> byDefault = switch (event.action()) {
                case PUSH, LOAD -> first;
                case SET -> owners.isEmpty() ? first : owners;
                case ARM, STOP, ROLLBACK -> crews;
            };
            chosen(crews, event.source(), byDefault).forEach(crew -> crew.operator.schedule(event, scenario));
        }
    }

    void awaitStart() {
        slowStarts.forEach(fault -> saboteur.startSlowly(fault.seconds()));
        bench.awaitHandshake();
    }

    Optional<LoopStatus> status() {
        return bench.daemon().isAlive() ? Optional.of(bench.client().status()) : Optional.empty();
    }

    List<Check> checks() {
        Stream<Check> allocation = status().stream()
                .map(status -> status.allocatedBytes().orElse(-1))
                .map(bytes -> new Check(
                        "the daemon allocates nothing while armed", bytes == 0, bytes == 0 ? "" : bytes + " bytes"));
        return Stream.of(judge.checks().stream(), operator.checks().stream(), saboteur.checks().stream(), allocation)
                .flatMap(checks -> checks)
                .toList();
    }

    private static List<Crew> chosen(List<Crew> crews, Node entry, List<Crew> byDefault) {
        return entry.find("station")
                .map(node -> {
                    if (node.integer() < 1 || node.integer() > crews.size()) {
                        throw node.error("must be 1 to " + crews.size());
                    }
                    return List.of(crews.get(node.integer() - 1));
                })
                .orElse(byDefault);
    }
}
