package io.headgate.app.epanet;

import static io.headgate.solvers.Wording.quote;

import java.util.HashMap;
import java.util.Map;

/** The ids of one sort of thing in a file, each with its place in the model. */
final class Names {
    private final String sort;
    private final Map<String, Integer> places = new HashMap<>();

    Names(String sort) {
        this.sort = sort;
    }

    /** Gives the id that begins a line the next place. */
    void define(InpFile.Line line) {
        if (places.putIfAbsent(line.word(0), places.size()) != null) {
            throw line.fault("the " + sort + " " + quote(line.word(0)) + " appears twice.", "Rename one.");
        }
    }

    int placeOf(InpFile.Line line, int column) {
        Integer place = places.get(line.word(column));
        if (place == null) {
            throw line.unknown(column, sort);
        }
        return place;
    }
}
