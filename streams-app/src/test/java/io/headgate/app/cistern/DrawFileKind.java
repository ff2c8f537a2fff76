package io.headgate.app.cistern;

import io.headgate.app.input.Attachment;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteDefinitions;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveResult;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** A cistern whose draw is the first line of a file that its site file names. A solve reads the draw from that file. */
public final class DrawFileKind implements SiteKind {
    static final String FILE = """
            id: garden
            kind: draw-file
            draw: data/draw.txt
            """;

    public static final SiteKinds KINDS = new SiteKinds(new DrawFileKind());

    private static final CisternKind CISTERN = new CisternKind();

    record Shape(String id, String kind, Attachment.Reference draw) {}

    record Case(Shape site, Record inputs) implements CaseFile {}

    @Override
    public String name() {
        return "draw-file";
    }

    @Override
    public Site read(Node site) {
        return read(site, Attachments.NONE);
    }

    @Override
    public Site read(Node site, Attachments attachments) {
        Attachment draw = attachments.get(site.get("draw"));
        return new WithFile(
                SiteSettings.read(site, Duration.ofHours(1)),
                draw,
                CISTERN.read(Documents.parse("cistern", cistern(draw))));
    }

    private static String cistern(Attachment draw) {
        return "{id: garden, kind: cistern, maxVolume: 100, draw: "
                + draw.text().lines().findFirst().orElseThrow() + "}";
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        String site = cistern(options.attachments().get(caseFile.get("site").get("draw")));
        String inputs = WireFormat.text(caseFile.get("inputs").plain());
        return CISTERN.solve(Documents.parse("cistern", "site: " + site + "\ninputs: " + inputs), options);
    }

    private record WithFile(SiteSettings settings, Attachment draw, Site cistern) implements Site, ControlLaw {
        @Override
        public List<Attachment> attachments() {
            return List.of(draw);
        }

        @Override
        public Preparation prepare(SiteContext context) {
            Preparation prepared = cistern.control().prepare(context);
            return prepared instanceof Ready ready
                    ? new Ready(new Case(
                            new Shape(settings.id(), settings.kind(), draw.reference()),
                            ready.caseFile().inputs()))
                    : prepared;
        }

        @Override
        public void observe(SiteContext context) {
            cistern.control().observe(context);
        }

        @Override
        public Review review(SiteContext context, SolveResult result) {
            return cistern.control().review(context, result);
        }

        @Override
        public ControlLaw control() {
            return this;
        }

        @Override
        public List<Sensor> sensors() {
            return cistern.sensors();
        }

        @Override
        public List<Actuator> actuators() {
            return cistern.actuators();
        }

        @Override
        public List<String> describe() {
            return cistern.describe();
        }

        @Override
        public Plant simulate(long seed) {
            return cistern.simulate(seed);
        }

        @Override
        public Explainer explainer() {
            return cistern.explainer();
        }

        @Override
        public BacktestModel backtest() {
            return cistern.backtest();
        }
    }

    /** A file with this draw, and then lines of noise that gzip can at best halve. */
    static String text(int draw, int noiseBytes) {
        byte[] noise = new byte[noiseBytes];
        new Random(draw).nextBytes(noise);
        return draw + "\r\n  e\u0301 \"quoted\" \\ " + HexFormat.of().formatHex(noise) + "\n ";
    }

    static Site site(String drawText) {
        return KINDS.read("garden.yaml", FILE, Attachments.among(List.of(Attachment.of("data/draw.txt", drawText))));
    }

    public static SiteDefinition definition(String drawText, SiteClock clock) {
        return SiteDefinitions.of(site(drawText), FILE, "garden.yaml", clock);
    }

    /** The flow that a case asks for, with no file at hand but those that the case holds. */
    static double solveAlone(String caseText) {
        return ((CisternKind.Opening)
                        KINDS.solve(Documents.parse("case.json", caseText), new SolveOptions(Map.of(), 1, false)))
                .flow();
    }
}
