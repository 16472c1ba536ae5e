package dev.millrace.system.crash;

import dev.millrace.runtime.StopSignal;
import dev.millrace.system.harness.BrokerNode;
import dev.millrace.system.harness.Child;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** The things that are done to a deployment. Each leaves it able to recover, but does not wait for that. */
enum Fault {
    KILL_PRODUCER,
    KILL_PROCESSOR,
    KILL_SINK,
    FREEZE_PRODUCER,
    FREEZE_PROCESSOR,
    FREEZE_SINK,
    ADD_OR_REMOVE_INSTANCE,
    CRASH_DATABASE,
    RESTART_LOOKUPS,
    KILL_BROKER;

    /** Longer than a group's session and than any transaction's timeout. */
    private static final int LONG_FREEZE_MILLIS = 16_000;

    void inflict(Deployment deployment, Random random, boolean brief) throws Exception {
        switch (this) {
            case KILL_PRODUCER, KILL_PROCESSOR, KILL_SINK -> {
                Deployment.Member member = victim(deployment, random);
                member.process.kill();
                member.start();
            }
            case FREEZE_PRODUCER, FREEZE_PROCESSOR, FREEZE_SINK -> {
                Child process = victim(deployment, random).process;
                process.signal("STOP");
                lasting(random.nextInt(5) == 0 && !brief ? LONG_FREEZE_MILLIS : random.nextInt(2000));
                process.signal("CONT");
            }
            case ADD_OR_REMOVE_INSTANCE -> resize(deployment, pick(Deployment.ROLES, random), random.nextBoolean());
            case CRASH_DATABASE -> {
                deployment.crashDatabase();
                lasting(random.nextInt(2000));
                deployment.startDatabase();
            }
            case RESTART_LOOKUPS -> {
                deployment.lookups.close();
                lasting(random.nextInt(2000));
                deployment.lookups.start();
            }
            case KILL_BROKER -> {
                deployment.awaitBrokers();
                BrokerNode broker = pick(deployment.brokers, random);
                broker.kill();
                broker.start();
            }
        }
    }

    private Deployment.Member victim(Deployment deployment, Random random) {
        return pick(deployment.membersOf(name().replaceFirst(".*_", "").toLowerCase(Locale.ROOT)), random);
    }

    private static void resize(Deployment deployment, String role, boolean gently) {
        List<Deployment.Member> members = deployment.membersOf(role);
        if (members.size() == 1) {
            deployment.add(role);
            return;
        }
        deployment.members.remove(members.get(0));
        if (gently) {
            members.get(0).process.close();
        } else {
            members.get(0).process.kill();
        }
    }

    static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }

    static void lasting(long millis) {
        new StopSignal().await(Duration.ofMillis(millis));
    }
}
