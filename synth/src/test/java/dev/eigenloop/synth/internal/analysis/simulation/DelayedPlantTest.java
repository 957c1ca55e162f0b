package dev.eigenloop.synth.internal.analysis.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.files.PlantFile;
import dev.eigenloop.synth.model.Plant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DelayedPlantTest {
    /** x' = 10 x + u under u = -30 x, with x also read 3.3 ms late. Rounding would part the two in 4 s. */
    @ParameterizedTest
    @ValueSource(strings = {"matrices", "equations", "descriptor"})
    void aLateOutputOfAnUnstablePlantStaysWithTheOthers(String kind, @TempDir Path folder) throws IOException {
        String text = kind.equals("equations")
                ? "states = [{ name = 'x', derivative = '10*x + u' }]\ninputs = ['u']\n"
                        + "outputs = [{ name = 'now', value = 'x' }, { name = 'late', value = 'x', delay = 0.0033 }]"
                : (kind.equals("descriptor") ? "E = [[2]]\nA = [[20]]\nB = [[2]]" : "A = [[10]]\nB = [[1]]")
                        + "\nC = [[1], [1]]\noutputs = ['now', { name = 'late', delay = 0.0033 }]";
        Plant plant = PlantFile.read(Files.writeString(folder.resolve("plant.toml"), text));
        PlantDynamics delayed = DelayedPlant.of(plant, () -> switch (kind) {
            case "equations" -> new NonlinearPlant(plant, Map.of(), new double[] {1});
            case "descriptor" -> new DescriptorDynamics(plant, Matrix.column(1));
            default -> new SampledPlant(plant, Matrix.column(1));
        });
        double[] u = {0};
        for (int k = 0; k < 2000; k++) {
            double x = delayed.outputs(u)[0];
            u = new double[] {-30 * x + Math.sin(0.05 * k)};
            delayed.advance(u, 0.005);
            double grown = Math.exp(10 * 0.0017);
            assertEquals(grown * x + (grown - 1) / 10 * u[0], delayed.outputs(u)[1], 1e-6, "period " + k);
        }
    }
}
