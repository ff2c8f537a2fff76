package io.headgate.app.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Samples;
import io.headgate.app.cli.Cli;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Damaged files must give an answer or a clear error, and nothing else. */
@Tag("slow")
class FuzzTest {
    private static final List<String> PIECES = List.of(
            "",
            " ",
            "\n",
            "\"",
            ",",
            ";",
            "(",
            ")",
            "[",
            "]",
            "-",
            ".",
            ":",
            "^",
            "<=",
            "0",
            "00",
            "1e999",
            "99999999999999999999",
            "NaN",
            "\u0000",
            "\u00E9",
            "\uFF11",
            "31/02",
            "T24:00",
            "+25:00",
            "[END]",
            "*",
            "log(");

    @TempDir
    private Path folder;

    static IntStream seeds() {
        return Scale.seeds(1, 40);
    }

    private static String damaged(String text, Random random) {
        StringBuilder damaged = new StringBuilder(text);
        for (int edits = random.nextInt(1, 4); edits > 0 && !damaged.isEmpty(); edits--) {
            int at = random.nextInt(damaged.length());
            damaged.replace(
                    at,
                    Math.min(damaged.length(), at + random.nextInt(random.nextInt(8) == 0 ? 40 : 3)),
                    PIECES.get(random.nextInt(PIECES.size())));
        }
        return damaged.toString();
    }

    private void requireClear(String text, byte[] bytes, Object... command) throws IOException {
        Cli run = Cli.run(Stream.concat(Stream.of(command), Stream.of(Files.write(folder.resolve("file"), bytes)))
                .toArray());
        assertThat(run.status()).as("%s%n%s", text, run.err()).isIn(0, 2);
    }

    private void requireClear(String text, Object... command) throws IOException {
        requireClear(text, text.getBytes(UTF_8), command);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void formulasModelsTablesAndWorkbooks(int seed) throws IOException {
        Random random = new Random(seed);
        String process = Scale.smallSite("process");
        ByteArrayOutputStream workbook = new ByteArrayOutputStream();
        try (Workbook book = new Workbook(workbook, "test", "1.0")) {
            Worksheet sheet = book.newWorksheet("Data");
            List.of(0, 1)
                    .forEach(column ->
                            sheet.value(0, column, List.of("time", "a [m]").get(column)));
            List.of(0, 1).forEach(column -> sheet.value(1, column, 46_000.5));
        }
        for (int i = 0; i < 40; i++) {
            requireClear(
                    process.replace(
                            "raw / (1 + 0.16*coagulant + 4*polymer)",
                            damaged("raw / (1 + 0.16*exp(coagulant/9)^2 - -4*polymer)", random)
                                    .replace("\"", "")),
                    "check");
            requireClear(
                    damaged(
                            Samples.EPANET
                                    + "[ENERGY]\nGlobal Price 1\nGlobal Pattern day\n[VALVES]\nv a b 9 FCV 5\n[DEMANDS]\nb 4 day",
                            random),
                    "init",
                    "--epanet");
            String table = damaged(
                    "Title\nDate;a [m3/h];b (L/s)\n25/10/2026 01:00;1,5;2\n25 Oct 2026 02:00 AM;1.234,5;\n2026-10-25T03:00+01:00;3;4\n",
                    random);
            requireClear(
                    table,
                    "import",
                    "--site=a",
                    "--zone=Europe/Rome",
                    "--dry-run",
                    "--as=" + (i % 2 == 0 ? "readings" : "demand"));
            requireClear(table, "forecast", "--zone=Europe/Rome", "--band");
            requireClear(
                    damaged("asset,start,durationMinutes,flow [L/s],revision\np,2026-03-02 08:00,120,5,1\n", random),
                    "import",
                    "--site=a",
                    "--zone=UTC",
                    "--dry-run",
                    "--as=orders");
            byte[] bytes = workbook.toByteArray();
            bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
            requireClear("a workbook", bytes, "import", "--site=a", "--zone=UTC", "--dry-run");
        }
    }
}
