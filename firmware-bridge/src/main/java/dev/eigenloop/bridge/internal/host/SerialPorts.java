package dev.eigenloop.bridge.internal.host;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.Folders;
import dev.eigenloop.runtime.internal.document.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.SplittableRandom;

/** Loads jSerialComm and opens ports, and explains why one will not open. */
public final class SerialPorts {
    private static final int READ_TIMEOUT_MILLIS = 100;
    private static final int EAGAIN = 11;
    private static final int EACCES = 13;
    private static final int EBUSY = 16;
    private static final int ENOTTY = 25;
    private static boolean loaded;

    private SerialPorts() {}

    /** Runs {@code hook} when the JVM exits, while ports still work. A write from an ordinary hook is lost. */
    public static void atExit(Thread hook) {
        load();
        SerialPort.addShutdownHook(hook);
    }

    static SerialPort open(Path path, int baud) {
        String failure = "cannot open the serial port " + path + ": ";
        SerialPort port;
        try {
            // jSerialComm would look for a missing path under /dev, and so might open some other device.
            Path device = path.toRealPath();
            if (Files.isRegularFile(device) || Files.isDirectory(device)) {
                throw new BadInputException(failure + "it is not a serial device");
            }
            load();
            port = SerialPort.getCommPort(device.toString());
        } catch (NoSuchFileException | SerialPortInvalidPortException e) {
            throw new BadInputException(
                    failure + "it does not exist; plug the board in and look in /dev/serial/by-id", e);
        } catch (IOException e) {
            throw new RefusedException(failure + TextFiles.reason(e), e);
        }
        port.setBaudRate(baud);
        port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, READ_TIMEOUT_MILLIS, 0);
        if (port.openPort()) {
            return port;
        }
        int errno = port.getLastErrorCode();
        throw switch (errno) {
            case EAGAIN, EBUSY -> new RefusedException(failure + "another program is using it; end that one first");
            case EACCES ->
                new RefusedException(failure + "permission denied; join the port's group, usually with"
                        + " \"sudo usermod -aG dialout $USER\", and log in again");
            case ENOTTY -> new BadInputException(failure + "it is not a serial device");
            default -> new RefusedException(failure + "system error " + errno + " at " + baud + " baud");
        };
    }

    /** jSerialComm unpacks its native library world-writable, so it is given a private folder for the moment. */
    public static synchronized void load() {
        if (loaded) {
            return;
        }
        String shared = System.getProperty("java.io.tmpdir");
        Path folder = Path.of(shared, "eigenloop-serial-" + Long.toHexString(new SplittableRandom().nextLong()));
        try {
            Files.createDirectory(
                    folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            System.setProperty("java.io.tmpdir", folder.toString());
            SerialPort.getVersion();
            loaded = true;
        } catch (IOException | LinkageError e) {
            throw new RefusedException(
                    "cannot load the serial library from " + shared + " (" + e
                            + "); set JDK_JAVA_OPTIONS=-Djava.io.tmpdir=FOLDER to a folder that allows execution",
                    e);
        } finally {
            System.setProperty("java.io.tmpdir", shared);
            Folders.delete(folder);
        }
    }
}
