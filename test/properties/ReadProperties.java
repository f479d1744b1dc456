import java.nio.file.Files;
import java.nio.file.Path;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Properties;
import java.util.StringJoiner;

/** Takes one Base64 properties file a line. Prints for each its entries as JSON, or null if Java refuses it. */
public class ReadProperties {
  public static void main(String[] args) throws Exception {
    StringBuilder output = new StringBuilder();
    for (String line : Files.readAllLines(Path.of(args[0]))) {
      output.append(read(new String(Base64.getDecoder().decode(line), StandardCharsets.UTF_8))).append('\n');
    }
    System.out.print(output);
  }

  static String read(String text) throws Exception {
    StringJoiner entries = new StringJoiner(",", "[", "]");
    // Recording each put keeps the order and the repeated keys.
    Properties recorder = new Properties() {
      @Override
      public Object put(Object key, Object value) {
        return entries.add("[" + quote((String) key) + "," + quote((String) value) + "]");
      }
    };
    try {
      recorder.load(new StringReader(text));
    } catch (IllegalArgumentException malformedEscape) {
      return "null";
    }
    return entries.toString();
  }

  static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (char unit : text.toCharArray()) quoted.append("\\u").append(Integer.toHexString(0x10000 | unit), 1, 5);
    return quoted.append('"').toString();
  }
}
