package io.freshet.traces;

import io.freshet.core.text.UserText;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Warns of ids that were probably meant to be one. They stay apart, since ids are exact text. */
final class SimilarIdWarning {
  private static final Pattern UNSEEN = Pattern.compile("\\e\\[[\\d;]*m|[\\p{Z}\\p{C}]|\\.$");

  private SimilarIdWarning() {}

  static void note(Set<String> ids, Consumer<String> notes) {
    Map<String, String> byLook = new HashMap<>();
    List<String> pairs = new ArrayList<>();
    for (String id : ids) {
      String look = UNSEEN.matcher(Normalizer.normalize(id, Normalizer.Form.NFKC)).replaceAll("");
      String twin = byLook.putIfAbsent(look.toLowerCase(Locale.ROOT), id);
      if (twin != null) {
        pairs.add(UserText.quoted(twin) + " and " + UserText.quoted(id));
      }
    }
    if (!pairs.isEmpty()) {
      notes.accept(
          pairs.get(0)
              + " look alike but count as two sources"
              + (pairs.size() > 1 ? " (pairs like it: " + (pairs.size() - 1) + ")" : "")
              + "; spell the id one way if they are one");
    }
  }
}
