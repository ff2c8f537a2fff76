package io.headgate.app.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The dashboards' queries and the rules, run by Prometheus's own engine on made-up series. */
class DashboardsTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Path GRAFANA = Outside.ROOT.resolve("grafana");

    @TempDir
    private Path folder;

    private final Map<String, String> series = new LinkedHashMap<>();
    private final List<Map<String, Object>> checks = new ArrayList<>();

    @Test
    void everyStatPanelAsksForThePresentAndShowsNoDataInRed() throws IOException {
        assertThat(statPanels()).isNotEmpty().allSatisfy(panel -> {
            assertThat(panel.get("targets")).allSatisfy(target -> {
                assertThat(target.path("instant").asBoolean()).isTrue();
                assertThat(target.path("range").asBoolean(true)).isFalse();
            });
            JsonNode defaults = panel.at("/fieldConfig/defaults");
            assertThat(defaults.path("noValue").asText()).isEqualTo("No data");
            assertThat(defaults.at("/color/mode").asText()).isEqualTo("thresholds");
            assertThat(defaults.at("/thresholds/steps/0/color").asText()).isEqualTo("red");
            assertThat(defaults.at("/mappings/0/options/match").asText()).isEqualTo("null+nan");
            assertThat(defaults.at("/mappings/0/options/result/color").asText()).isEqualTo("red");
            assertThat(panel.at("/options/colorMode").asText()).isEqualTo("value");
        });
    }

    @Test
    void noStatPanelLooksWellAfterHeadgateDies() throws Exception {
        series.put("up{job=\"headgate\",instance=\"a\"}", "1 0 0");
        Stream.of("healthy", "ready")
                .forEach(name -> series.put("headgate_" + name + "{job=\"headgate\",instance=\"a\"}", "1 stale"));
        Stream.of("site_info", "site_automatic", "site_fallback", "data_age_seconds", "link_up")
                .forEach(name -> series.put("headgate_" + name + "{site=\"a\"}", "1 stale"));
        series.put("headgate_active_alerts{site=\"a\",severity=\"critical\"}", "0 stale");
        series.put("headgate_site_control{site=\"a\",state=\"in_control\"}", "1 stale");
        series.put("headgate_site_control{site=\"a\",state=\"unconfirmed\"}", "0 stale");
        series.put("headgate_site_control{site=\"a\",state=\"link_down\"}", "0 stale");

        for (JsonNode panel : statPanels()) {
            expect("count(" + queryOf(panel) + ")", 0, 1);
            if (List.of("Healthy", "Ready").contains(panel.get("title").asText())) {
                expect(queryOf(panel), 1, 0);
            } else {
                expect("absent(count(" + queryOf(panel) + "))", 1, 1);
            }
        }

        assertThat(verdict()).endsWith("SUCCESS");
    }

    @Test
    void oneDeadInstanceOfTwoIsNotHealthy() throws Exception {
        series.put("up{job=\"headgate\",instance=\"a\"}", "1 1");
        series.put("up{job=\"headgate\",instance=\"b\"}", "1 0");
        series.put("headgate_healthy{job=\"headgate\",instance=\"a\"}", "1 1");
        series.put("headgate_healthy{job=\"headgate\",instance=\"b\"}", "1 stale");

        expect(queryOf(panel("pipeline", "Healthy")), 0, 1);
        expect(queryOf(panel("pipeline", "Healthy")), 1, 0);

        assertThat(verdict()).endsWith("SUCCESS");
    }

    @Test
    void thePanelsFollowASinkThatFails() throws Exception {
        series.put("headgate_site_info{site=\"a\"}", "1 1");
        series.put("headgate_link_up{site=\"a\",link=\"plc\",role=\"sink\"}", "1 0");
        series.put("headgate_link_up{site=\"a\",link=\"scada\",role=\"source\"}", "1 1");
        series.put("headgate_site_control{site=\"a\",state=\"in_control\"}", "1 0");
        series.put("headgate_site_control{site=\"a\",state=\"link_down\"}", "0 1");

        expect(queryOf(panel("fleet", "Links down")), 0, 0);
        expect(queryOf(panel("fleet", "Links down")), 1, 1);
        expect(queryOf(panel("fleet", "Handed back or cut off")), 1, 1);
        expect("count(" + queryOf(panel("fleet", "Links that are down")) + ")", 1, 1);
        for (String kind : List.of("network", "channel", "process", "reservoirs", "blend")) {
            expect("count(" + queryOf(panel(kind, "Links up")) + ")", 1, 2);
            JsonNode holder = panel(kind, "Who has the plant");
            JsonNode words = holder.at("/fieldConfig/defaults/mappings/1/options");
            expect(queryOf(holder), 0, 1);
            assertThat(words.at("/1/text").asText()).isEqualTo("Headgate is in control");
            expect(queryOf(holder), 1, 5);
            assertThat(words.at("/5/text").asText()).isEqualTo("Link down");
        }

        assertThat(verdict()).endsWith("SUCCESS");
    }

    @Test
    void theNetworksPanelsShowEachIndicatorOfAHydraulicModel() throws Exception {
        Stream.of("least_pressure", "pressure_error", "model_error", "friction_factor")
                .forEach(name -> series.put("headgate_network_kpi_" + name + "{site=\"a\"}", "2"));

        expect("count(count by (kpi) (" + queryOf(panel("network", "Least pressure, and its error")) + "))", 0, 2);
        expect("sum(" + queryOf(panel("network", "Model error")) + ")", 0, 2);
        expect("sum(" + queryOf(panel("network", "Friction factor")) + ")", 0, 2);

        assertThat(verdict()).endsWith("SUCCESS");
    }

    @Test
    void thePanelsShowEachIndicatorOfTheSavingAndTheBill() throws Exception {
        List<String> names = Pattern.compile("`([a-z_]+_(?:today|month))`")
                .matcher(Files.readString(Outside.ROOT.resolve("docs/saving.md")))
                .results()
                .map(match -> match.group(1))
                .distinct()
                .toList();
        names.forEach(name -> series.put("headgate_network_kpi_" + name + "{site=\"a\"}", "1"));
        String all = panelsOf(GRAFANA.resolve("dashboards/network.json")).stream()
                .map(DashboardsTest::queryOf)
                .filter(query -> query.contains("month") || query.contains("today"))
                .collect(Collectors.joining(" or "));

        assertThat(names).hasSize(17);
        expect("count(count by (kpi) (" + all + "))", 0, names.size());
        expect(
                "count(count by (kpi) (" + queryOf(panel("fleet", "Saving this month, by site (simulated)")) + "))",
                0,
                2);
        assertThat(verdict()).endsWith("SUCCESS");
    }

    @Test
    void everyRuleIsTestedAndDocumented() throws IOException {
        List<String> names = Files.readAllLines(GRAFANA.resolve("rules.yaml")).stream()
                .filter(line -> line.contains("- alert: "))
                .map(line -> line.replace("- alert:", "").strip())
                .toList();

        assertThat(Files.readString(GRAFANA.resolve("rules.test.yaml"))).contains(names);
        assertThat(Files.readString(Outside.ROOT.resolve("docs/operations.md"))).contains(names);
    }

    private void expect(String query, int minute, int value) {
        checks.add(Map.of(
                "expr",
                query,
                "eval_time",
                minute + "m",
                "exp_samples",
                List.of(Map.of("labels", "{}", "value", value))));
    }

    private String verdict() throws Exception {
        Outside.need(Outside.succeeds("promtool", "--version"), "prometheus is absent");
        List<Map<String, String>> input = series.entrySet().stream()
                .map(one -> Map.of("series", one.getKey(), "values", one.getValue()))
                .toList();
        Path file = folder.resolve("test.json");
        JSON.writeValue(
                file.toFile(),
                Map.of("tests", List.of(Map.of("interval", "1m", "input_series", input, "promql_expr_test", checks))));
        return Outside.output("promtool", "test", "rules", file.toString());
    }

    private static String queryOf(JsonNode panel) {
        return panel.at("/targets/0/expr").asText().replace("$site", ".+");
    }

    private static JsonNode panel(String dashboard, String title) throws IOException {
        return panelsOf(GRAFANA.resolve("dashboards/" + dashboard + ".json")).stream()
                .filter(panel -> panel.get("title").asText().equals(title))
                .findFirst()
                .orElseThrow();
    }

    private static List<JsonNode> statPanels() throws IOException {
        List<JsonNode> panels = new ArrayList<>();
        try (Stream<Path> files = Files.list(GRAFANA.resolve("dashboards"))) {
            for (Path file : files.toList()) {
                panels.addAll(panelsOf(file));
            }
        }
        panels.removeIf(panel -> !panel.get("type").asText().equals("stat"));
        return panels;
    }

    private static List<JsonNode> panelsOf(Path file) throws IOException {
        List<JsonNode> panels = new ArrayList<>();
        JSON.readTree(file.toFile()).get("panels").forEach(panels::add);
        return panels;
    }
}
