package io.headgate.app.billing;

import io.headgate.app.input.Attachment;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.NameList;
import io.headgate.app.input.Node;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.tariff.Tariff;
import io.headgate.app.tariff.TariffReader;
import io.headgate.solvers.Wording;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;

/** A file that holds a tariff: eeco's CSV, a URDB rate, a tariff in YAML, or a site file with its tariffs. */
public final class TariffDocument {
    private final Attachment file;
    private final Attachments others;
    private final Optional<Node> site;
    private final Optional<Node> tariff;

    /** In a site file, {@code name} chooses among several tariffs. */
    public TariffDocument(Path path, Optional<String> name) {
        try {
            file = Attachment.of(
                    path.toString(), AttachmentFiles.read(path.toString(), () -> Files.newInputStream(path)));
        } catch (IOException e) {
            throw BadInputException.unreadable(path, e);
        }
        others = AttachmentFiles.beside(path);
        Optional<Node> own = TariffReader.ownDocument(file);
        site = own.filter(document ->
                document.find("tariffs").isPresent() || document.find("kind").isPresent());
        if (site.isEmpty() && name.isPresent()) {
            throw new BadInputException(
                    "--tariff", "it has no effect, since " + path + " is one tariff.", "Leave it out.");
        }
        tariff = site.map(document -> chosen(document.get("tariffs"), name)).or(() -> own);
    }

    private static Node chosen(Node tariffs, Optional<String> name) {
        Map<String, Node> all = tariffs.entries();
        Node chosen = name.map(all::get)
                .orElse(
                        name.isEmpty() && all.size() == 1
                                ? all.values().iterator().next()
                                : null);
        if (chosen == null) {
            throw tariffs.fault(
                    name.map(given -> "there is no tariff " + Wording.quote(given) + ".")
                            .orElse("there are " + all.size() + " tariffs."),
                    "Choose one of " + NameList.of(all.keySet()) + " with --tariff.");
        }
        return chosen;
    }

    /** A site file's zone. */
    public Optional<ZoneId> zone() {
        return site.flatMap(document -> document.find("timeZone")).map(SiteSettings::zone);
    }

    public Tariff in(ZoneId zone) {
        return tariff.map(node -> TariffReader.read(node, zone, others)).orElseGet(() -> TariffReader.read(file, zone));
    }
}
