package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.eigenloop.hil.internal.run.ChildProcess;
import dev.eigenloop.runtime.client.SwapPlan;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.model.Plant;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** The reports and the scope, in a browser. */
@Execution(ExecutionMode.SAME_THREAD)
class PagesTest {
    private static final String HOSTILE = "</script><script>throw 1</script><b>&amp;";
    private static final int PHONE_WIDTH = 390;

    private static Browser browser;

    @TempDir
    Path folder;

    @BeforeAll
    static void startBrowser() throws IOException {
        browser = new Browser();
    }

    @AfterAll
    static void endBrowser() {
        browser.close();
    }

    private void look(String name, String verdict, int plots, String text) throws IOException {
        browser.open(folder.resolve("page.html").toUri().toString());
        browser.photograph(name);
        assertEquals(List.of(), browser.errors());
        assertTrue(browser.evaluate("document.body.innerText").text().startsWith(verdict));
        assertTrue(browser.evaluate("document.body.innerText").text().contains(text));
        assertEquals(
                plots,
                browser.evaluate("document.querySelectorAll('canvas').length").integer());
        assertTrue(browser.evaluate("document.querySelectorAll('svg.broad .open-loop').length")
                        .integer()
                > 1);
        assertEquals(
                0, browser.evaluate("document.querySelectorAll('[src]').length").integer());
        assertFitsAPhone(name);
    }

    private static void assertFitsAPhone(String name) {
        assertEquals(0, browser.overflowAt(PHONE_WIDTH), "the pixels by which " + name + " is wider than a phone");
        assertEquals(List.of(), browser.errors());
    }

    @Test
    void eachCommandsReportDrawsOffline() throws IOException {
        Path page = folder.resolve("page.html");
        Path law = folder.resolve("law.json");
        Programs.eigenloop("design", Programs.EXAMPLES.resolve("cart-pendulum/firm.toml"), "-o", law, "--report", page)
                .assertEnds(0, "page.html");
        look("design", "Verified", 7, "margins at");
        Programs.eigenloop("simulate", law, "--x0", "0,0,0.4,0", "--report", page)
                .assertEnds(0, "page.html");
        look("simulate", "", 7, "at a limit");
        Programs.eigenloop("analyze", Programs.EXAMPLES.resolve("f100-turbofan/plant.json"), "--report", page)
                .assertEnds(0, "page.html");
        look("analyze", "Stable", 1, "minimal order");
        Programs.eigenloop("design", Programs.EXAMPLES.resolve("quadruple-tank/calm.toml"), "-o", law)
                .assertEnds(0, "wrote");
        Programs.eigenloop("check", law, "--report", page).assertEnds(0, "page.html");
        look("check", "Stable", 8, "controls and sees");
        Programs.hil("run", Programs.EXAMPLES.resolve("cart-pendulum/scenario.toml"), "--lockstep", "--report", page)
                .assertEnds(0, "Report: ");
        look("run", "PASS", 6, "turnaround");
    }

    @Test
    void trialsAreDrawnAsABand() throws IOException {
        Path page = folder.resolve("page.html");
        Programs.eigenloop("design", Programs.EXAMPLES.resolve("cart/gentle.toml"), "-o", folder.resolve("law.json"))
                .assertEnds(0, "wrote");
        Programs.eigenloop(
                        "simulate",
                        folder.resolve("law.json"),
                        "--step",
                        "position=0.15",
                        "--trials",
                        20,
                        "--report",
                        page)
                .assertEnds(0, "20 of 20");
        look("trials", "20 of 20", 8, "highest trial");
        Programs.hil("run", Programs.EXAMPLES.resolve("servo/scenario.toml"), "--trials", 2, "--report", page)
                .assertEnds(0, "2 of 2");
        look("scenario-trials", "PASS", 3, "highest trial");
    }

    @Test
    void aFailedDesignSaysSoFirstAndANameStaysText() throws IOException {
        Plant plant = Plant.of(Matrix.column(1), Matrix.column(1));
        List<Signal> named = List.of(Signal.named(HOSTILE));
        PlantFile.write(plant.withSignals(named, plant.inputs(), named), folder.resolve("p.json"));
        Programs.eigenloop(
                        "design",
                        folder.resolve("p.json"),
                        "--poles=-1.1",
                        "--rate=30",
                        "--tolerance=1e-300",
                        "--order=0",
                        "--delay=3",
                        "--report",
                        folder.resolve("page.html"))
                .assertEnds(1, "misses");
        look("failed", "Failed", 4, HOSTILE);
    }

    private static void await(LiveLoop loop, String condition) {
        while (!browser.evaluate(condition).flag()) {
            loop.run(20);
            Clock.SYSTEM.pause(20_000_000);
        }
    }

    private static String status(int port, String request) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.getOutputStream()
                    .write((request + "\r\nConnection: close\r\n\r\n").getBytes(StandardCharsets.US_ASCII));
            return new String(socket.getInputStream().readNBytes(12), StandardCharsets.US_ASCII).substring(9);
        }
    }

    @Test
    void theScopeShowsEverySampleOfAFastLoopAndChangesNothing() throws IOException {
        Controller firm = Programs.designed("soak/firm.toml");
        try (LiveLoop loop = new LiveLoop(
                        PlantFile.read(Programs.EXAMPLES.resolve("cart-pendulum/plant.json")),
                        Programs.designed("soak/calm.toml"),
                        0,
                        0,
                        0.1,
                        0);
                ChildProcess scope = loop.launch("scope")) {
            loop.testBed.idleUntil(() -> scope.output().contains("http") || !scope.isAlive());
            String url = scope.output().replaceFirst(".* at ", "");
            browser.open(url);
            await(loop, "columns.length > 0 && columns[0].length > 1500");
            loop.operate(client -> client.swap(firm, running -> new SwapPlan(0, 1, 0.5)));
            loop.operate(client -> client.set(Map.of("position", 0.05)));
            loop.testBed.rig.sharedPlant.falseReadings.put(1, 0.77);
            loop.run(1);
            loop.testBed.rig.sharedPlant.falseReadings.clear();
            await(loop, "columns[0].length > 6000 && plots[1].plot.scales.y.max > 0.76");
            browser.photograph("scope");
            assertEquals(
                    1000,
                    browser.evaluate("(columns[0].length - 1) / (columns[0].at(-1) - columns[0][0])")
                            .number(),
                    1e-6);
            assertEquals("firm", browser.evaluate("marks[0].text").text());
            assertTrue(
                    browser.evaluate("header.innerText").text().matches("(?s).*armed.*\"firm\".* 0 missed.*1 swaps.*"));

            double end = browser.evaluate("(pause.click(), narrower.click(), frozen.end)")
                    .number();
            await(loop, "columns[0].at(-1) > frozen.end + 0.2");
            assertArrayEquals(
                    new double[] {end - 5, end},
                    browser.evaluate("[plots[0].plot.scales.x.min, plots[0].plot.scales.x.max]")
                            .numbers(),
                    1e-9);
            assertFitsAPhone("scope");

            int port = Integer.parseInt(url.replaceAll(".*:|/", ""));
            assertEquals("403", status(port, "GET /events HTTP/1.1\r\nHost: rebound.example:" + port));
            assertEquals("405", status(port, "POST / HTTP/1.1\r\nHost: localhost:" + port));
            assertEquals(OptionalLong.of(0), loop.status().allocatedBytes());
            browser.open("about:blank");
        }
    }
}
