# Sourced by the launchers. `launch MODULE MAIN ARGS...` builds the module if it is missing or
# stale, then starts Java with the flags that Spark needs and those in the array java_options.
launch() {
  local module=$1 main=$2 root log
  shift 2
  root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
  local built=$module/target/classpath

  if [[ ! -f $built || -n $(find "$root/pom.xml" "$root"/framework/{core,processor}/{pom.xml,src/main} \
    {"$root/framework-examples","$module"}/{pom.xml,src/main} -newer "$built" -print -quit) ]]; then
    [[ -t 2 ]] && echo "Building. The first build downloads Spark." >&2
    rm -f "$built"
    if ! log=$(cd "$root" && mvn -B -q -Dquick -Dmaven.test.skip package -am -pl "${module#"$root"/}" 2>&1); then
      echo "$log" >&2
      exit 3
    fi
  fi

  local classpath jars
  classpath=$(ls -t "$module"/target/starframe-*[0-9].jar | head -1):$(<"$built")${CLASSPATH:+:$CLASSPATH}
  # What a cluster lacks.
  jars=$(tr : '\n' <<<"$classpath" | grep -E '/(starframe|vavr|iceberg)-[^/]*$' | paste -sd, -)
  [[ -t 2 ]] && java_options+=(-Dstarframe.terminal=true)
  [[ " $* " == *" --master"* ]] || export SPARK_LOCAL_IP=127.0.0.1
  exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" "@$root/framework/spark.jvm-flags" -XX:+UseParallelGC \
    -Dfile.encoding=UTF-8 "-Dlog4j2.configurationFile=$root/framework/quiet-log4j2.properties" \
    "-Dstarframe.jars=$jars" "${java_options[@]}" -cp "$classpath" "$main" "$@"
}
