# shellcheck shell=bash
# Shared by the scripts in this folder: finds Java, and builds the checkout when it is out of date.

home=$(CDPATH='' cd -- "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
# shellcheck disable=SC2034
java_opens=(--add-opens java.base/java.util=ALL-UNNAMED --add-opens java.base/java.lang=ALL-UNNAMED)

fail() {
  echo "freshet: $*" >&2
  exit 1
}

command -v "$java" >/dev/null || fail "Java 17 or later is needed; install a JDK or set JAVA_HOME"

# Under the plain C locale, Java mangles file names and arguments that are not ASCII.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac

# jar_of MODULE: a checkout that was updated still holds the jars of its earlier versions.
jar_of() {
  local version
  version=$(sed -n 's|^  <version>\(.*\)</version>.*|\1|p' "$home/pom.xml")
  printf '%s' "$home/job/$1/target/freshet-${1##*/}-$version.jar"
}

# is_built MODULE: whether the module was packaged here, after the last change to any source.
is_built() {
  local listing=$home/job/$1/target/classpath.txt
  [ -f "$listing" ] && { [ "$1" = tools/cluster ] || grep -qF "$home/job/core/target/freshet-core" "$listing"; } &&
    [ -f "$(jar_of "$1")" ] &&
    [ -z "$(find "$home/pom.xml" "$home"/job/*/pom.xml "$home"/job/*/src/main "$home"/job/tools/*/pom.xml \
      "$home"/job/tools/*/src/main "$home/deploy/paper" -newer "$listing" -print -quit)" ]
}

# build MODULE. Commands that start at the same time take turns.
build() {
  command -v mvn >/dev/null || fail "Maven is needed to build Freshet; install it, or use the distribution archive"
  mkdir -p "$home/target"
  local log=$home/target/build.log
  (
    if command -v flock >/dev/null; then flock 9; fi
    if ! is_built "$1"; then
      echo "Building Freshet (a minute or two the first time)..." >&2
      if ! (cd "$home" && mvn -B -q package -Dmaven.test.skip -Dassembly.skipAssembly -pl "job/$1" -am) >"$log" 2>&1 </dev/null; then
        tail -n 20 "$log" >&2
        fail "the build failed; see $log"
      fi
      touch "$home/job/$1/target/classpath.txt"
    fi
  ) 9>"$home/target/build.lock"
}

# freshet_classpath MODULE: prints the class path of a module under job/.
freshet_classpath() {
  if [ ! -f "$home/pom.xml" ]; then
    printf '%s' "$home/lib/*"
    return
  fi
  is_built "$1" || build "$1" || exit 1
  printf '%s' "$(jar_of "$1"):$(cat "$home/job/$1/target/classpath.txt")"
}
