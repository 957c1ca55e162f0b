package dev.eigenloop.hil;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.eigenloop.runtime.internal.document.JsonReader;
import dev.eigenloop.runtime.internal.document.JsonWriter;
import dev.eigenloop.runtime.internal.document.Node;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Headless Chromium, through its WebDriver on loopback. */
final class Browser implements AutoCloseable {
    private final HttpClient http = HttpClient.newHttpClient();
    private final Process driver;
    private String base;

    Browser() throws IOException {
        driver = new ProcessBuilder("chromedriver", "--port=0")
                .redirectErrorStream(true)
                .start();
        String started = driver.inputReader(StandardCharsets.UTF_8)
                .lines()
                .filter(line -> line.contains("started successfully"))
                .findFirst()
                .orElseThrow();
        base = "http://127.0.0.1:" + started.replaceAll(".* port ([0-9]+).*", "$1") + "/session";
        List<String> flags = new ArrayList<>(List.of(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--disable-dev-shm-usage",
                "--window-size=1200,1500"));
        // Chromium does not start as root with its sandbox.
        flags.addAll(System.getProperty("user.name").equals("root") ? List.of("--no-sandbox") : List.of());
        base += "/"
                + post(
                                "",
                                Map.of(
                                        "capabilities",
                                        Map.of(
                                                "alwaysMatch",
                                                Map.of(
                                                        "goog:chromeOptions",
                                                        Map.of("args", flags),
                                                        "goog:loggingPrefs",
                                                        Map.of("browser", "SEVERE")))))
                        .get("sessionId")
                        .text();
    }

    void open(String url) {
        post("/url", Map.of("url", url));
    }

    Node evaluate(String expression) {
        return post("/execute/sync", Map.of("script", "return " + expression, "args", List.of()));
    }

    /** Returns by how many pixels the open page scrolls sideways on a screen of this width. */
    int overflowAt(int width) {
        devTools(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", 844, "deviceScaleFactor", 1, "mobile", false));
        try {
            // The plots take their new size in the next frame.
            evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))");
            assertEquals(width, evaluate("innerWidth").integer());
            return evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
                    .integer();
        } finally {
            devTools("Emulation.clearDeviceMetricsOverride", Map.of());
        }
    }

    /** Returns what the page's scripts threw, and what it failed to load. */
    List<String> errors() {
        return post("/se/log", Map.of("type", "browser")).list().stream()
                .map(entry -> entry.get("message").text())
                .toList();
    }

    /** Leaves a picture in the build's folder, to look at. */
    void photograph(String name) throws IOException {
        Files.write(
                Path.of(name + ".png"),
                Base64.getDecoder().decode(send(request("/screenshot").GET()).text()));
    }

    @Override
    public void close() {
        try {
            send(request("").DELETE());
        } finally {
            driver.destroy();
        }
    }

    private void devTools(String command, Map<String, Object> parameters) {
        post("/goog/cdp/execute", Map.of("cmd", command, "params", parameters));
    }

    private Node post(String path, Map<String, Object> body) {
        return send(request(path).POST(HttpRequest.BodyPublishers.ofString(JsonWriter.write(body))));
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create(base + path)).version(HttpClient.Version.HTTP_1_1);
    }

    private Node send(HttpRequest.Builder request) {
        HttpResponse<String> response = http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
        assertEquals(200, response.statusCode(), response.body());
        return JsonReader.parse(response.body(), "WebDriver").get("value");
    }
}
