package dev.eigenloop.synth.internal.cli.operate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.synth.internal.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** The commands are only parsed, and never run. */
class PlainCommandLineTest {
    private static final List<String> WORDS = List.of(
            "--name",
            "--name",
            "--name=a",
            "--name=a,b",
            "--name=",
            "--name=a,",
            "--name=--json",
            "--name=\"a,b\"",
            "--name='a'",
            "--name==a",
            "--names",
            "a",
            "b,c",
            ",",
            "",
            " ",
            "x=1",
            "x=-1,5",
            "\"x=1\"",
            "@file",
            "${sys:user.name}",
            "--json",
            "--json=false",
            "--force",
            "--stream",
            "--on",
            "-",
            "--",
            "-h",
            "-1");

    @Test
    void takesTheEverydayForms() {
        for (String line : List.of(
                "stop", "stop --name a,b", "status", "status --json --name=a", "set x=1 y=-2", "set --force v1=3")) {
            assertTrue(parse(List.of(line.split(" "))).isPresent(), line);
        }
    }

    @Test
    void readsWhatItTakesAsPicocliDoes() {
        Random random = new Random(1);
        int taken = 0;
        for (int trial = 0; trial < 1200; trial++) {
            String command = List.of("stop", "set", "status").get(trial % 3);
            // With a name given, no run folder is looked at for one.
            List<String> line = new ArrayList<>(List.of(command, "--name=first"));
            random.ints(random.nextInt(1, 4), 0, WORDS.size()).forEach(i -> line.add(WORDS.get(i)));
            Optional<Runnable> plain = parse(line);
            if (plain.isPresent()) {
                Runnable full = switch (command) {
                    case "stop" -> new OperatorCommands.Stop();
                    case "set" -> new SetCommand(Optional.empty());
                    default -> new StatusCommand();
                };
                new CommandLine(full)
                        .setExpandAtFiles(false)
                        .parseArgs(line.subList(1, line.size()).toArray(String[]::new));
                assertEquals(settings(full), settings(plain.get()), line::toString);
                taken++;
            }
        }
        assertTrue(taken > 120, taken + " lines taken");
    }

    private static Optional<Runnable> parse(List<String> line) {
        return PlainCommandLine.parse(line, new Terminal());
    }

    private static List<Object> settings(Runnable command) {
        if (command instanceof StatusCommand status) {
            return List.of(status.loop.names(), status.loop.isRemote(), status.json);
        }
        LoopOptions loop = ((OperatorCommands.Operation) command).loop;
        return command instanceof SetCommand set
                ? List.of(loop.names(), loop.isRemote(), set.assignments, set.force)
                : List.of(loop.names(), loop.isRemote());
    }
}
