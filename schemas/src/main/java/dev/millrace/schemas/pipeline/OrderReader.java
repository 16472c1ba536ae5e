package dev.millrace.schemas.pipeline;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.field.Field;
import dev.millrace.schemas.field.FieldType;
import java.time.Duration;

/** Reads the {@code order} block. */
final class OrderReader {
    private static final long MAX_NUMBER = 1L << 60;

    private OrderReader() {}

    static OrderSpec read(Setting setting, RecordSpec record) {
        Section order = setting.section(
                "by", "start", "wait", "late", "wrap", "epoch", "time", "max_jump", "max_gaps", "max_held", "idle");
        if (record.key() == null) {
            throw setting.error("needs record.key, since order is kept per key");
        }
        Field by = field(order.require("by"), record);
        OrderSpec.Rule rule = switch (by.type()) {
            case LONG -> counter(order, record);
            case TIMESTAMP -> timestamp(order);
            default -> throw order.require("by").error("must name a long or a timestamp field");
        };
        return new OrderSpec(
                by.name(),
                rule,
                order.get("wait", Setting::duration, Duration.ofSeconds(5)),
                order.get("late", late -> late.choice(OrderSpec.Late.class), OrderSpec.Late.MARK),
                order.get(
                        "max_held",
                        size -> size.size(ByteSize.kilobytes(1), ByteSize.megabytes(1 << 20)),
                        ByteSize.megabytes(64)),
                order.get("idle", Setting::positiveDuration, OrderSpec.DEFAULT_IDLE));
    }

    private static OrderSpec.Counter counter(Section order, RecordSpec record) {
        Long wrap = order.orNull("wrap", modulus -> modulus.whole(4, 1L << 48));
        if (order.find("epoch").isPresent()) {
            order.forbid("cannot be set together with epoch; one of them is enough to tell a restart", "time");
        }
        return new OrderSpec.Counter(
                order.orNull(
                        "start",
                        start -> wrap == null ? start.whole(-MAX_NUMBER, MAX_NUMBER) : start.whole(0, wrap - 1)),
                wrap,
                order.orNull("epoch", epoch -> field(epoch, record).name()),
                order.orNull("time", time -> timeField(time, record)),
                order.get("max_jump", jump -> jump.whole(1, MAX_NUMBER), 10_000L),
                order.get("max_gaps", gaps -> gaps.count(1, 100_000), 1000));
    }

    private static OrderSpec.Timestamp timestamp(Section order) {
        order.forbid("applies only when \"by\" is a long", "start", "wrap", "epoch", "time", "max_gaps");
        return new OrderSpec.Timestamp(order.get("max_jump", Setting::positiveDuration, Duration.ofDays(1)));
    }

    private static String timeField(Setting setting, RecordSpec record) {
        if (field(setting, record).type() != FieldType.TIMESTAMP) {
            throw setting.error("must name a timestamp field");
        }
        return setting.text();
    }

    private static Field field(Setting setting, RecordSpec record) {
        String name = setting.oneOf(record.fields().stream().map(Field::name).toList(), "field");
        return record.fields().get(record.indexOf(name));
    }
}
