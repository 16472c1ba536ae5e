package dev.millrace.embedded;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.Optional;
import org.apache.kafka.common.Node;
import org.apache.kafka.metadata.MetadataCache;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Mends KAFKA-20734 in the embedded broker. Delete it, and ASM, once Kafka has the fix.
 *
 * <p>Kafka 4.3 and 4.4 report a partition that has no leader as one that does not exist, so the transaction coordinator
 * skips its marker. Aborted records then commit with the producer's next transaction. A lone broker has no leaders for
 * a moment whenever it restarts, and no setting avoids that, so the class at fault is changed as it is loaded.
 */
public final class TransactionMarkerPatch {
    private static final String CLASS_FILE = "KRaftMetadataCache.class";
    private static final String METHOD = "getPartitionLeaderEndpoint";

    private static boolean applied;

    private TransactionMarkerPatch() {}

    /** Must come before the JVM's first broker, and fails if it does not. */
    public static synchronized void apply() throws IOException, IllegalAccessException {
        if (!applied) {
            try (InputStream original = requireNonNull(MetadataCache.class.getResourceAsStream(CLASS_FILE))) {
                ClassWriter mended = new ClassWriter(ClassWriter.COMPUTE_MAXS);
                new ClassReader(original).accept(new Patch(mended), 0);
                MethodHandles.privateLookupIn(MetadataCache.class, MethodHandles.lookup())
                        .defineClass(mended.toByteArray());
            }
            applied = true;
        }
    }

    /** The mended method's answer. {@link Node#noNode} makes the coordinator wait for a leader. */
    public static Optional<Node> leader(Optional<Node> found, MetadataCache cache, String topic, int partition) {
        return found.or(() -> cache.getLeaderAndIsr(topic, partition).map(exists -> Node.noNode()));
    }

    /** Turns the method's {@code return found} into {@code return leader(found, this, topic, partition)}. */
    private static final class Patch extends ClassVisitor {
        Patch(ClassVisitor next) {
            super(Opcodes.ASM9, next);
        }

        @Override
        public MethodVisitor visitMethod(
                int access, String name, String descriptor, @Nullable String signature, String @Nullable [] thrown) {
            MethodVisitor method = super.visitMethod(access, name, descriptor, signature, thrown);
            return name.equals(METHOD) ? new ThroughLeader(method) : method;
        }
    }

    private static final class ThroughLeader extends MethodVisitor {
        private static final String DESCRIPTOR = Type.getMethodDescriptor(
                Type.getType(Optional.class),
                Type.getType(Optional.class),
                Type.getType(MetadataCache.class),
                Type.getType(String.class),
                Type.INT_TYPE);

        ThroughLeader(MethodVisitor next) {
            super(Opcodes.ASM9, next);
        }

        @Override
        public void visitInsn(int opcode) {
            if (opcode == Opcodes.ARETURN) {
                visitVarInsn(Opcodes.ALOAD, 0);
                visitVarInsn(Opcodes.ALOAD, 1);
                visitVarInsn(Opcodes.ILOAD, 2);
                visitMethodInsn(
                        Opcodes.INVOKESTATIC,
                        Type.getInternalName(TransactionMarkerPatch.class),
                        "leader",
                        DESCRIPTOR,
                        false);
            }
            super.visitInsn(opcode);
        }
    }
}
