package dev.eigenloop.boards.internal.deployment;

import dev.eigenloop.boards.internal.doctor.DoctorCommand;
import dev.eigenloop.boards.internal.rig.RigDescription;
import dev.eigenloop.boards.internal.rig.RigFile;
import dev.eigenloop.runtime.internal.program.Deployment;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import dev.eigenloop.runtime.law.Controller;
import java.nio.file.Path;

/** Found through {@link java.util.ServiceLoader}. */
public final class BoardsDeployment implements Deployment {
    @Override
    public RigSignals readRig(Path file, Controller controller) {
        RigDescription rig = RigFile.read(file);
        rig.plan(controller);
        return rig.signals();
    }

    @Override
    public Object doctor() {
        return new DoctorCommand();
    }
}
