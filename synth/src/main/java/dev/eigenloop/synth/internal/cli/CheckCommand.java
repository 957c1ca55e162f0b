package dev.eigenloop.synth.internal.cli;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.file.ControllerFile;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.synth.internal.json.JsonValues;
import dev.eigenloop.synth.internal.json.Origin;
import dev.eigenloop.synth.internal.loop.ClosedLoop;
import dev.eigenloop.synth.internal.loop.PoleText;
import dev.eigenloop.synth.internal.system.TimeBase;
import dev.eigenloop.synth.model.Complex;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Recomputes a controller's closed loop, with its delay. Exits with 1 unless it is stable.",
        footer = {"%nExample:", "  eigenloop check controller.json --plant heavier-cart.json"})
final class CheckCommand implements Runnable {
    @Mixin
    private Terminal terminal;

    @Mixin
    private ControllerOnPlant subject;

    @Option(names = "--json", description = "Print the result as one JSON object.")
    private boolean json;

    @Override
    public void run() {
        terminal.withJson(json, result -> {
            Controller controller = ControllerFile.read(subject.file());
            Origin origin = subject.origin(controller);
            ClosedLoop loop = origin.loop(controller);
            TimeBase time = loop.time();
            List<Complex> poles = loop.poles().stream().map(time::toZ).toList();
            List<Complex> sPoles = loop.poles().stream().map(time::toS).toList();
            double noiseGain = loop.noiseGain();
            result.put("stable", loop.isStable());
            result.put("poles", JsonValues.complex(poles));
            if (time.isSampled()) {
                result.put("sPoles", JsonValues.complex(sPoles));
            }
            result.put("noiseGain", noiseGain);
            if (!json) {
                terminal.line(controller.name() + " on " + origin.plant().name() + ": "
                        + (loop.isStable() ? "stable" : "UNSTABLE"));
                terminal.line(Tables.timing(controller) + "\n");
                terminal.line(Tables.poles(poles, sPoles, time.isSampled()));
                terminal.line("noise gain  " + Text.number(noiseGain, 3));
            }
            if (!loop.isStable()) {
                throw new RefusedException("the loop is unstable, with a pole at "
                        + new PoleText(time, false).showBoth(loop.poles().get(0)));
            }
        });
    }
}
