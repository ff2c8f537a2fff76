package io.headgate.app.embedded;

import static io.headgate.app.embedded.Requests.await;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.admin.ListGroupsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.GroupState;
import org.apache.kafka.common.TopicPartition;

/**
 * Mends committed offsets that lie beyond the end of their logs. A consumer would read such a log again from its start, or
 * skip new records if they had filled the gap by then.
 */
final class GroupOffsets {
    private GroupOffsets() {}

    /** Moves each of them back to its log's end, and returns the groups that had any. */
    static List<String> pullBack(Admin admin, Collection<TopicPartition> partitions) {
        // A coordinator that has yet to take up its log lists nothing, whereas a question about one group waits for it.
        committed(admin, "headgate-probe");
        List<String> mended = new ArrayList<>();
        for (GroupListing group :
                await(admin.listGroups(ListGroupsOptions.forConsumerGroups()).all())) {
            Map<TopicPartition, OffsetAndMetadata> ends = endsPassed(admin, group.groupId(), partitions);
            if (ends.isEmpty()) {
                continue;
            }
            // Kafka still counts the members from before the cut, and moves the offsets only of an empty group.
            if (!group.groupState().equals(Optional.of(GroupState.EMPTY))) {
                await(admin.removeMembersFromConsumerGroup(group.groupId(), new RemoveMembersFromConsumerGroupOptions())
                        .all());
            }
            await(admin.alterConsumerGroupOffsets(group.groupId(), ends).all());
            mended.add(group.groupId());
        }
        return mended;
    }

    private static Map<TopicPartition, OffsetAndMetadata> endsPassed(
            Admin admin, String group, Collection<TopicPartition> partitions) {
        Map<TopicPartition, OffsetAndMetadata> committed = committed(admin, group);
        Map<TopicPartition, OffsetSpec> read = partitions.stream()
                .filter(partition -> committed.get(partition) != null)
                .collect(Collectors.toMap(partition -> partition, partition -> OffsetSpec.latest()));
        Map<TopicPartition, OffsetAndMetadata> passed = new HashMap<>();
        await(admin.listOffsets(read).all()).forEach((partition, end) -> {
            if (requireNonNull(committed.get(partition)).offset() > end.offset()) {
                passed.put(partition, new OffsetAndMetadata(end.offset()));
            }
        });
        return passed;
    }

    private static Map<TopicPartition, OffsetAndMetadata> committed(Admin admin, String group) {
        return await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata());
    }
}
