package dev.eigenloop.runtime.internal.document;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.text.Text;
import dev.eigenloop.runtime.matrix.Matrix;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import javax.annotation.Nullable;

/** A value in a JSON or TOML file that knows where it stands. Each getter refuses any other type. */
public final class Node {
    private final String source;
    private final int line;
    private final String label;
    private final @Nullable Object value;

    /**
     * Makes a node.
     *
     * @param label what messages call the value, such as {@code A(2,3)}; empty for the whole file
     * @param value a Double, String, Boolean, list of nodes, map from keys to nodes, or null
     */
    public Node(String source, int line, String label, @Nullable Object value) {
        this.source = source;
        this.line = line;
        this.label = label;
        this.value = value;
    }

    /** Returns the label of a table's member. */
    public static String memberLabel(String table, String key) {
        return table.isEmpty() ? key : table + "." + key;
    }

    /** Returns the label of a list's element, from 1: {@code A(2)} within A, and {@code A(2,3)} within that. */
    public static String elementLabel(String list, int index) {
        return (list.endsWith(")") ? list.substring(0, list.length() - 1) + "," : list + "(") + (index + 1) + ")";
    }

    /** Returns an error whose message is the place, the label and then {@code predicate}. */
    public BadInputException error(String predicate) {
        return located(place() + (label.isEmpty() ? "the file" : label) + " " + predicate);
    }

    /** Runs {@code reader}, and puts this node's place before any complaint that has none. */
    public <T> T locating(Supplier<T> reader) {
        try {
            return reader.get();
        } catch (BadInputException e) {
            if (SourceMark.isOn(e, source)) {
                throw e;
            }
            throw new BadInputException(
                    (label.isEmpty() ? source + ": " : place()) + e.getMessage(), new SourceMark(source, e));
        }
    }

    public boolean isNull() {
        return value == null;
    }

    public boolean isNumber() {
        return value instanceof Double;
    }

    public boolean isFlag() {
        return value instanceof Boolean;
    }

    public boolean isText() {
        return value instanceof String;
    }

    public boolean isList() {
        return value instanceof List;
    }

    public boolean isTable() {
        return value instanceof Map;
    }

    public double number() {
        if (value instanceof Double number && Double.isFinite(number)) {
            return number;
        }
        throw mustBe("a finite number");
    }

    public double positive() {
        if (number() > 0) {
            return number();
        }
        throw mustBe("above 0");
    }

    public int integer() {
        if (value instanceof Double number && number == number.intValue()) {
            return number.intValue();
        }
        throw mustBe("a whole number");
    }

    public String text() {
        if (value instanceof String text) {
            return text;
        }
        throw mustBe("text in quotes");
    }

    public boolean flag() {
        if (value instanceof Boolean flag) {
            return flag;
        }
        throw mustBe("true or false");
    }

    /** Returns the constant that this text names, in lower case with hyphens. */
    public <E extends Enum<E>> E choice(Class<E> type) {
        Map<String, E> choices = new LinkedHashMap<>();
        for (E constant : type.getEnumConstants()) {
            choices.put(constant.name().toLowerCase(Locale.ROOT).replace('_', '-'), constant);
        }
        E chosen = choices.get(text().replace(' ', '-'));
        if (chosen == null) {
            throw error("cannot be \"" + text() + "\"; " + Text.suggestion(text(), choices.keySet()));
        }
        return chosen;
    }

    public List<Node> list() {
        if (value instanceof List<?> list) {
            return List.of(list.toArray(new Node[0]));
        }
        throw mustBe("a list in [ ]");
    }

    public double[] numbers() {
        List<Node> elements = list();
        double[] numbers = new double[elements.size()];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = elements.get(i).number();
        }
        return numbers;
    }

    /** Reads a list of rows. */
    public Matrix matrix() {
        List<Node> rows = list();
        double[][] entries = new double[rows.size()][];
        for (int i = 0; i < entries.length; i++) {
            entries[i] = rows.get(i).numbers();
            if (entries[i].length != entries[0].length) {
                throw located(rows.get(i).place() + "row " + (i + 1) + " of " + label + " has "
                        + Text.count(entries[i].length, "number") + ", but row 1 has " + entries[0].length);
            }
        }
        return Matrix.of(entries);
    }

    /** Returns the members of a table, in the file's order. */
    public Map<String, Node> members() {
        Map<String, Node> members = new LinkedHashMap<>();
        table().forEach((key, member) -> members.put((String) key, (Node) member));
        return members;
    }

    /** Returns this table with some members gone, for a reader that does not know them. Any other value stays as it is. */
    public Node without(String... keys) {
        if (!isTable()) {
            return this;
        }
        Map<String, Node> rest = members();
        rest.keySet().removeAll(List.of(keys));
        return holding(rest);
    }

    /** Returns another value at the same place. */
    public Node holding(Object other) {
        return new Node(source, line, label, other);
    }

    public Optional<Node> find(String key) {
        return Optional.ofNullable((Node) table().get(key));
    }

    public Node get(String key) {
        return find(key).orElseThrow(() -> error("needs \"" + key + "\""));
    }

    public double numberOr(String key, double absent) {
        return find(key).map(Node::number).orElse(absent);
    }

    public String textOr(String key, String absent) {
        return find(key).map(Node::text).orElse(absent);
    }

    public List<Node> listOrEmpty(String key) {
        return find(key).map(Node::list).orElse(List.of());
    }

    /** Refuses any other key, since a key that nobody reads is a mistake. */
    public void allowOnly(List<String> keys) {
        members().forEach((key, member) -> {
            if (!keys.contains(key)) {
                throw located(member.place() + "unknown key \"" + key + "\"" + (label.isEmpty() ? "" : " in " + label)
                        + "; " + Text.suggestion(key, keys));
            }
        });
    }

    private Map<?, ?> table() {
        if (value instanceof Map<?, ?> table) {
            return table;
        }
        throw mustBe("a table of keys and values");
    }

    private BadInputException located(String message) {
        return new BadInputException(message, new SourceMark(source, null));
    }

    private String place() {
        return source + ":" + line + ": ";
    }

    private BadInputException mustBe(String wanted) {
        String found;
        if (value instanceof Double number) {
            found = Text.number(number);
        } else if (value instanceof String text) {
            found = "the text \"" + text + "\"";
        } else {
            found = isList() ? "a list" : isTable() ? "a table" : String.valueOf(value);
        }
        return error("must be " + wanted + ", not " + found);
    }
}
