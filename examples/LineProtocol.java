// `disjoint` on sets, behind the line protocol, with dives. It needs Java 11 and Gson (on Debian,
// libgoogle-gson-java). Put your own propagator in `propagate`, and your own trail in `main`.
//
//   javac -cp /usr/share/java/gson.jar -d classes examples/LineProtocol.java
//   setverify bc audit --command "java -cp /usr/share/java/gson.jar:classes LineProtocol" \
//     --constraint disjoint --kind set --expect bc --require stateful
import com.google.gson.Gson;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

public class LineProtocol {
  static class Variable {
    TreeSet<Long> lb, ub;
  }

  static class Instance {
    String constraint, kind;
    List<Variable> vars;
  }

  static class Request {
    String op;
    Instance instance;
  }

  static Map<String, Object> propagate(Instance instance) {
    if (!"disjoint".equals(instance.constraint) || !"set".equals(instance.kind)) {
      return Map.of("status", "unsupported");
    }
    Set<Long> taken = new TreeSet<>();
    for (Variable variable : instance.vars) {
      for (long value : variable.lb) {
        if (!taken.add(value)) return Map.of("status", "failed");
      }
    }
    List<Object> vars = new ArrayList<>();
    for (Variable variable : instance.vars) {
      variable.ub.removeIf(value -> taken.contains(value) && !variable.lb.contains(value));
      vars.add(Map.of("lb", variable.lb, "ub", variable.ub));
    }
    return Map.of("status", "consistent", "vars", vars);
  }

  public static void main(String[] arguments) throws IOException {
    Gson gson = new Gson();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    Deque<Map<String, Object>> trail = new ArrayDeque<>(); // the reply at each level of the dive
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      Request request = gson.fromJson(line, Request.class);
      if (request.op.equals("pop")) {
        trail.pop();
      } else {
        if (!request.op.equals("push")) trail.clear();
        trail.push(propagate(request.instance));
      }
      System.out.println(gson.toJson(trail.peek()));
      System.out.flush();
    }
  }
}
