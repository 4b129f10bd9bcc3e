package example.ledger;

import static java.util.Comparator.comparing;

import java.io.IOException;
import java.io.Writer;
import java.util.*;

/** Keeps the entries of one account, and prints a statement of them. */
public final class Ledger<T extends Comparable<? super T>> {
    sealed interface Entry permits Deposit, Transfer, Note {}

    record Deposit(long cents) implements Entry {
        Deposit {
            if (cents <= 0) throw new IllegalArgumentException("nothing to deposit");
        }
    }

    record Transfer(String to, Deposit amount) implements Entry {}

    static non-sealed class Note implements Entry {}

    enum Rounding { DOWN, NEAREST { @Override long bias() { return 1 << 3; } }; long bias() { return 0; } }

    private static final String HEADING = """
        Statement for "%s" \
        in \u20ac
        """;

    private final Map<T, List<Entry>> entries = new TreeMap<>();
    private final int[][] fees = {{0, 0x10}, {0b11, 1_000,}};

    @SuppressWarnings({"unchecked", "varargs"})
    public Ledger<T> add(T day, Entry... more) {
        entries.computeIfAbsent(day, key -> new ArrayList<>()).addAll(Arrays.asList(more));
        return this;
    }

    long worth(Entry entry, Rounding rounding) {
        return switch (entry) {
            case Deposit(long cents) when cents >>> 32 == 0 -> (cents + rounding.bias()) >> 4 << 4;
            case Transfer(var to, Deposit amount) -> {
                long fee = to.isEmpty() ? 0 : (long) -fees[1][0];
                yield (fee) - amount.cents();
            }
            case null, default -> 0L;
        };
    }

    void print(Writer target, String name) throws IOException {
        try (var out = target) {
            out.write(HEADING.formatted(name));
            days:
            for (Map.Entry<T, List<Entry>> record : entries.entrySet()) {
                Entry[] sorted = record.getValue().stream().sorted(comparing(Object::toString))
                        .toArray(Entry[]::new);
                for (int i = 0; i < sorted.length; i++) {
                    if (sorted[i] instanceof Note note) continue days; // The rest is private.
                    out.write(worth(sorted[i], Rounding.DOWN) / 1e2 + "\n");
                }
            }
        } catch (IllegalStateException | ArithmeticException e) {
            throw new IOException(Ledger.class.getName() + ':', e);
        }
    }
}
