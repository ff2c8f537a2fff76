package io.headgate.app.tariff;

import java.time.LocalDate;
import java.util.List;

/** Tiers by season. The first season that has a day gives that day's, and any other day is free. */
record Prices(List<InSeason> seasons) {
    record InSeason(Season season, Tiers tiers) {}

    static Prices allYear(Tiers tiers) {
        return new Prices(List.of(new InSeason(Season.ALL_YEAR, tiers)));
    }

    Tiers on(LocalDate date) {
        for (InSeason one : seasons) {
            if (one.season().includes(date)) {
                return one.tiers();
            }
        }
        return Tiers.FREE;
    }

    boolean areFlat() {
        return seasons.stream().allMatch(one -> one.tiers().isFlat());
    }
}
