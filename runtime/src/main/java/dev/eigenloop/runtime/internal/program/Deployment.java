package dev.eigenloop.runtime.internal.program;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import dev.eigenloop.runtime.law.Controller;
import java.nio.file.Path;
import java.util.ServiceLoader;

/** What the command line needs of the boards module, which it does not depend on. */
public interface Deployment {
    static boolean isPresent() {
        return ServiceLoader.load(Deployment.class).findFirst().isPresent();
    }

    static Deployment find() {
        return ServiceLoader.load(Deployment.class)
                .findFirst()
                .orElseThrow(() ->
                        new RefusedException("rig files and the doctor need eigenloop-boards.jar on the class path"));
    }

    /** Reads a rig file, and refuses a controller that the rig cannot run. */
    RigSignals readRig(Path file, Controller controller);

    /** Returns the picocli command {@code doctor}. */
    Object doctor();
}
