package dev.millrace.processor.lookup;

import static java.util.Objects.requireNonNull;

import dev.millrace.api.Key;
import dev.millrace.api.Lookup;
import dev.millrace.api.ServiceBusyException;
import dev.millrace.processor.enrich.CallFailure;
import dev.millrace.processor.enrich.LookupAnswer;
import dev.millrace.processor.enrich.LookupBackend;
import dev.millrace.runtime.CauseChain;
import dev.millrace.schemas.MillraceException;
import dev.millrace.schemas.field.FieldReader;
import dev.millrace.schemas.pipeline.LookupSpec;
import dev.millrace.schemas.pipeline.Secrets;
import java.lang.reflect.InvocationTargetException;
import java.net.ConnectException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A user's own {@link Lookup}. */
final class PluginBackend implements LookupBackend.Remote {
    private static final Logger LOG = LoggerFactory.getLogger(PluginBackend.class);
    private static final int MAX_NAMES_SHOWN = 20;

    private final Lookup lookup;
    private final List<FieldReader> readers;
    private final Secrets secrets;
    private final BlockingCallPool workers;

    private PluginBackend(LookupSpec spec, Lookup lookup, Secrets secrets) {
        this.secrets = secrets;
        this.lookup = lookup;
        this.readers = spec.fields().stream().map(FieldReader::new).toList();
        this.workers = new BlockingCallPool(spec);
    }

    static PluginBackend open(LookupSpec spec, LookupSpec.Plugin plugin) {
        Lookup lookup = instantiate(spec, plugin);
        Thread thread = Thread.currentThread();
        ClassLoader ours = thread.getContextClassLoader();
        try {
            thread.setContextClassLoader(lookup.getClass().getClassLoader());
            lookup.open(plugin.settings());
        } catch (Exception | Error e) {
            throw new MillraceException(
                    "the lookup " + plugin + " could not open: "
                            + plugin.secrets().hide(CauseChain.of(e).rootMessage()),
                    e);
        } finally {
            thread.setContextClassLoader(ours);
        }
        return new PluginBackend(spec, lookup, plugin.secrets());
    }

    private static Lookup instantiate(LookupSpec spec, LookupSpec.Plugin plugin) {
        try {
            ClassLoader loader = Lookup.class.getClassLoader();
            if (plugin.jar() != null) {
                loader = new URLClassLoader(new URL[] {plugin.jar().toUri().toURL()}, loader);
            }
            Class<?> type = Class.forName(plugin.className(), true, loader);
            if (!Lookup.class.isAssignableFrom(type)) {
                throw spec.error(plugin + " implements neither dev.millrace.api.Lookup.Blocking nor Lookup.Async");
            }
            return type.asSubclass(Lookup.class).getConstructor().newInstance();
        } catch (ClassNotFoundException e) {
            throw spec.error("there is no class " + plugin
                    + (plugin.jar() == null ? "; name its jar with \"jar\"" : " in " + plugin.jar()));
        } catch (NoSuchMethodException | IllegalAccessException | InstantiationException e) {
            throw spec.error(plugin + " must be a public class with a public constructor that takes no arguments");
        } catch (InvocationTargetException | MalformedURLException | Error e) {
            throw spec.error("cannot load " + plugin + ": " + CauseChain.of(e).rootMessage());
        }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The callback cannot fail.
    public CompletableFuture<Map<Key, LookupAnswer>> call(List<Key> keys) {
        CompletableFuture<Map<Key, Map<String, Object>>> found = start(keys);
        CompletableFuture<Map<Key, LookupAnswer>> result = found.handle((results, failure) -> {
            if (failure != null) {
                throw explain(failure);
            }
            try {
                return answers(results);
            } catch (RuntimeException | Error e) {
                // The maps are the plugin's, and may run its code.
                throw explain(e);
            }
        });
        result.whenComplete((answers, failure) -> found.cancel(true));
        return result;
    }

    private CompletableFuture<Map<Key, Map<String, Object>>> start(List<Key> keys) {
        if (lookup instanceof Lookup.Blocking blocking) {
            return workers.run(() -> {
                Thread.currentThread().setContextClassLoader(lookup.getClass().getClassLoader());
                return blocking.find(keys);
            });
        }
        try {
            return requireNonNull(((Lookup.Async) lookup).find(keys), "find returned null");
        } catch (Exception | Error e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private Map<Key, LookupAnswer> answers(Map<Key, Map<String, Object>> results) {
        Map<Key, LookupAnswer> answers = new HashMap<>();
        requireNonNull(results, "find gave null, not a map").forEach((key, fields) -> {
            if (fields != null) {
                answers.put(requireNonNull(key, "find gave a result for a null key"), answer(fields));
            }
        });
        return answers;
    }

    private LookupAnswer answer(Map<String, Object> fields) {
        @Nullable Object[] values = new Object[readers.size()];
        boolean anyField = fields.isEmpty();
        for (int i = 0; i < values.length; i++) {
            String name = readers.get(i).field().from();
            values[i] = fields.get(name);
            anyField = anyField || values[i] != null || fields.containsKey(name);
        }
        if (!anyField) {
            return CallResults.unrecognized(
                    fields.keySet().stream().limit(MAX_NAMES_SHOWN).sorted().toList(), secrets, "");
        }
        return LookupAnswer.of(values, 0, CallResults.hide(CallResults.convert(readers, values), secrets));
    }

    private CallFailure explain(Throwable failure) {
        CauseChain causes = CauseChain.of(failure);
        String why = secrets.hide(causes.rootMessage());
        boolean unreachable = causes.has(ConnectException.class) || causes.has(UnknownHostException.class);
        return causes.find(ServiceBusyException.class)
                .map(busy -> new CallFailure(CallFailure.Kind.BUSY, why, busy.retryAfter()))
                .orElseGet(() ->
                        new CallFailure(unreachable ? CallFailure.Kind.UNREACHABLE : CallFailure.Kind.ERROR, why));
    }

    @Override
    public void close() {
        workers.close();
        try {
            lookup.close();
        } catch (Exception | Error e) {
            LOG.warn(
                    "the lookup {} did not close cleanly: {}",
                    lookup.getClass().getName(),
                    secrets.hide(CauseChain.of(e).rootMessage()));
        }
    }
}
