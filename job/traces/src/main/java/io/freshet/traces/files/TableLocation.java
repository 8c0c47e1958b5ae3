package io.freshet.traces.files;

import io.freshet.core.text.UserText;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Where a table (a file, archive entry or sheet) lies among the inputs of a trace.
 *
 * @param place the full path, as shown in messages
 * @param file the file name without folders and extensions, or the sheet's name
 * @param folder the name of the outermost enclosing folder, archive or workbook that not all tables
 *     share, or else of the innermost
 * @param wasDiscovered whether the table was found inside a container, not named by the user
 */
public record TableLocation(
    String place, String file, String folder, Siblings siblings, boolean wasDiscovered) {
  private static final Pattern EXTENSIONS =
      Pattern.compile("(?<=.)(\\.\\p{Alpha}\\w{0,6})?(\\.gz)?$");

  /** Which part of the path differs between the input tables, and so can be a device id. */
  public enum Siblings {
    NONE,
    BY_FILE,
    BY_FOLDER,
    UNCLEAR
  }

  /** Returns the locations of the files or folders given on the command line. */
  static List<TableLocation> named(List<Path> paths) {
    List<String> whole =
        paths.stream()
            .map(
                path ->
                    path.toAbsolutePath().normalize().toString().replace(File.separatorChar, '/'))
            .toList();
    List<String> folders = foldersOf(whole, "");
    Siblings siblings = siblingsAmong(whole, folders);
    List<TableLocation> locations = new ArrayList<>();
    for (int i = 0; i < paths.size(); i++) {
      String place = UserText.printable(paths.get(i).toString());
      locations.add(
          new TableLocation(place, stemOf(whole.get(i)), folders.get(i), siblings, false));
    }
    return locations;
  }

  /** Returns the locations of the files inside this folder or archive. */
  List<TableLocation> contained(List<String> paths) {
    List<String> folders = foldersOf(paths, file);
    Siblings inside = siblingsAmong(paths, folders);
    return IntStream.range(0, paths.size())
        .mapToObj(i -> contained(paths.get(i), stemOf(paths.get(i)), folders.get(i), inside))
        .toList();
  }

  /** Returns the location of one sheet of this workbook. */
  TableLocation sheet(String name) {
    return contained(name, name, file, Siblings.BY_FILE);
  }

  /** Locates an entry of this folder or archive. A sole entry may take the container's name. */
  private TableLocation contained(String path, String name, String inFolder, Siblings inside) {
    String where = place + "/" + UserText.printable(path);
    if (inside == Siblings.NONE && siblings != Siblings.NONE) {
      return new TableLocation(where, file, folder, siblings, wasDiscovered);
    }
    Siblings combined = siblings == Siblings.NONE ? inside : Siblings.UNCLEAR;
    return new TableLocation(where, name, inFolder, combined, inside != Siblings.NONE);
  }

  private static Siblings siblingsAmong(List<String> paths, List<String> folderOfEach) {
    if (paths.size() == 1) {
      return Siblings.NONE;
    }
    long files = paths.stream().map(TableLocation::stemOf).distinct().count();
    long folders = folderOfEach.stream().distinct().count();
    if (folders == 1 || (folders == paths.size() && files == folders)) {
      return Siblings.BY_FILE;
    }
    return folders == paths.size() && files == 1 ? Siblings.BY_FOLDER : Siblings.UNCLEAR;
  }

  private static String stemOf(String path) {
    return EXTENSIONS.matcher(path.substring(path.lastIndexOf('/') + 1)).replaceFirst("");
  }

  /**
   * For each path, returns its folder at the first level where the paths differ, or else its
   * innermost folder.
   */
  private static List<String> foldersOf(List<String> paths, String ofTopLevel) {
    List<List<String>> levels =
        paths.stream().map(path -> List.of((ofTopLevel + "/" + path).split("/", -1))).toList();
    int deepest = levels.stream().mapToInt(List::size).max().orElseThrow() - 2;
    IntFunction<List<String>> at =
        level -> levels.stream().map(path -> path.get(Math.min(level, path.size() - 2))).toList();
    return IntStream.range(0, deepest)
        .mapToObj(at)
        .filter(names -> new HashSet<>(names).size() > 1)
        .findFirst()
        .orElseGet(() -> at.apply(deepest));
  }
}
