package io.headgate.app.cistern;

import static io.headgate.app.cistern.DrawFileKind.FILE;
import static io.headgate.app.cistern.DrawFileKind.KINDS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Rig;
import io.headgate.app.backtest.Backtest;
import io.headgate.app.backtest.Contender;
import io.headgate.app.backtest.Outcome;
import io.headgate.app.backtest.Period;
import io.headgate.app.input.Attachment;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Json;
import io.headgate.app.kafka.JsonRecords;
import io.headgate.app.recording.Histories;
import io.headgate.app.site.Site;
import io.headgate.app.site.solve.EmbeddedAttachments;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.schemas.Alert;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.StoredAttachment;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The way of a file that a site file names, as far as it needs no broker. */
class NamedFileTest {
    @TempDir
    private Path folder;

    private Site readFromDisk() {
        return KINDS.read("garden.yaml", FILE, AttachmentFiles.beside(folder.resolve("garden.yaml")));
    }

    private Path drawFile() throws IOException {
        return Files.createDirectories(folder.resolve("data")).resolve("draw.txt");
    }

    @Test
    void aFileIsTheSameInLatinOneAndInGzippedUtf8WithAMark() throws IOException {
        Files.writeString(drawFile(), "4\ncaf\u00e9", ISO_8859_1);
        List<Attachment> latin = readFromDisk().attachments();
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(drawFile()))) {
            out.write("\uFEFF4\ncaf\u00e9".getBytes(UTF_8));
        }

        // The hash is that of sha256sum.
        assertThat(readFromDisk().attachments())
                .isEqualTo(latin)
                .containsExactly(new Attachment(
                        "data/draw.txt",
                        "db40608b6133eb579030c1c8168337b253f0b29261ab8cec2f20e05c91c63a7f",
                        "4\ncaf\u00e9"));
    }

    @Test
    void aMissingFileIsReportedWithWhereItWasLookedFor() {
        assertThatThrownBy(this::readFromDisk)
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(
                        "garden.yaml:3", folder.resolve("data/draw.txt").toString(), "the folder of garden.yaml");
    }

    @Test
    void aSiteThatComesAsARecordNeverReadsTheDisk() throws IOException {
        Files.writeString(drawFile(), "4");
        String text = FILE.replace("data/draw.txt", drawFile().toString());

        Rig rig = new Rig(new SiteDefinition("garden", text, "garden.yaml", SiteClock.WALL), KINDS);

        assertThat(rig.alerts("site-refused"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains("did not come with the site");
    }

    @Test
    void aFileIsStoredOnlyWhenItIsNewAndAloneCountsAsAChange() {
        SiteDefinition first = DrawFileKind.definition("4", SiteClock.WALL);
        Rig rig = new Rig(first, KINDS).send(DrawFileKind.definition("4", SiteClock.WALL));
        assertThat(rig.alerts("site-changed")).isEmpty();

        rig.restart();
        rig.send(SiteDefinition.newBuilder(first).setText(FILE + "# edited").build());
        rig.send(SiteDefinition.newBuilder(DrawFileKind.definition("5", SiteClock.WALL))
                .setText(FILE + "# edited")
                .build());

        assertThat(rig.alerts("site-changed")).hasSize(2);
        assertThat(rig.all(StoredAttachment.class))
                .extracting(file -> AttachmentFiles.unpack("draw", file.getContent()))
                .containsExactly("4", "5");
    }

    @Test
    void aDamagedFileLeavesTheSiteAsItWas() {
        SiteDefinition good = DrawFileKind.definition(DrawFileKind.text(4, 100), SiteClock.WALL);
        ByteBuffer cutShort = good.getAttachments().get("data/draw.txt").slice(0, 30);

        Rig rig = new Rig(good, KINDS)
                .send(new SiteDefinition(
                        "garden", FILE, "garden.yaml", SiteClock.WALL, Map.of("data/draw.txt", cutShort)));

        assertThat(rig.last(Alert.class).getMessage()).contains("keeps its previous file", "damaged");
    }

    @Test
    void aSiteThatWouldNotFitARecordIsRefusedWithItsSize() {
        assertThatThrownBy(() -> DrawFileKind.definition(DrawFileKind.text(4, 900_000), SiteClock.WALL))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("garden.yaml", "data/draw.txt", "900000");
    }

    @Test
    void aDefinitionCanBeSentAsTheJsonThatIsPrintedOfIt() throws IOException {
        SiteDefinition definition = DrawFileKind.definition("4", SiteClock.WALL);

        Map<?, ?> fields = new ObjectMapper().readValue(Json.text(definition), Map.class);

        assertThat(JsonRecords.of(Topic.SITES, fields, Rig.START)).isEqualTo(definition);
    }

    @Test
    void aBacktestSolvesWithEachContendersOwnFile() throws IOException {
        Site site = DrawFileKind.site("4");
        Backtest backtest = new Backtest(
                KINDS, Histories.none(site, folder), new Period(Rig.START, Rig.hour(8)), false, Optional.empty());
        List<Double> flows = new ArrayList<>();

        Backtest.Result result = backtest.run(
                List.of(Contender.of("four", FILE, site), Contender.of("two", FILE, DrawFileKind.site("2"))),
                setPoint -> flows.add(setPoint.getValue()),
                line -> {});

        // Eight hours draw 32 m³, and 30 more take it from a fifth to a half.
        assertThat(result.controllers().get(0).cost()).isEqualTo(62);
        assertThat(result.controllers()).extracting(Outcome::fallbacks).containsOnly(0L);
        assertThat(flows).last().isEqualTo(2.0);
    }

    @Test
    void anEmbeddedTextThatWasEditedIsRefused() {
        Attachment file = Attachment.of("draw.txt", "4");
        String request = WireFormat.text(new DrawFileKind.Case(
                new DrawFileKind.Shape("garden", "draw-file", file.reference()), new CisternKind.Now(50)));

        assertThat(DrawFileKind.solveAlone(EmbeddedAttachments.embed(request, hash -> "4")))
                .isEqualTo(4);
        assertThatThrownBy(() -> DrawFileKind.solveAlone(EmbeddedAttachments.embed(request, hash -> "5")))
                .hasMessageContaining("does not have the hash");
    }
}
