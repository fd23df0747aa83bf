// An example caller of Equicore. Run `mvn compile`, then `java -cp 'target/classes:target/lib/*' example.Main [HOST:PORT]`.
package example;

import example.equicore.v1.*;
import example.equicore.v1.EquicoreServiceGrpc.EquicoreServiceBlockingStub;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.concurrent.TimeUnit;

public class Main {
  static final Game GAME =
      Game.newBuilder()
          .addTeams(team("ann", "loft", "1"))
          .addTeams(team("ann", "barn", "6"))
          .addTeams(team("bob", "barn", "6"))
          .build();

  /** An exact number, which comes as a decimal such as "2.5" or as a fraction such as "19/3". */
  record Ratio(BigInteger above, BigInteger below) {
    static Ratio parse(String exact) {
      String[] parts = exact.split("/");
      if (parts.length == 2) {
        return new Ratio(new BigInteger(parts[0]), new BigInteger(parts[1]));
      }
      BigDecimal decimal = new BigDecimal(exact);
      return new Ratio(decimal.unscaledValue(), BigInteger.TEN.pow(decimal.scale()));
    }

    Ratio plus(Ratio other) {
      BigInteger sum = above.multiply(other.below).add(other.above.multiply(below));
      return new Ratio(sum, below.multiply(other.below));
    }

    @Override
    public String toString() {
      return above + "/" + below;
    }
  }

  public static void main(String[] arguments) {
    String address = arguments.length > 0 ? arguments[0] : "127.0.0.1:50051";
    var channel = Grpc.newChannelBuilder(address, InsecureChannelCredentials.create()).build();
    try {
      var client = EquicoreServiceGrpc.newBlockingStub(channel).withDeadlineAfter(1, TimeUnit.MINUTES);
      classify(client);
      solve(client);
      stream(client);
      sendBadWeight(client);
    } finally {
      channel.shutdownNow();
    }
  }

  static Team team(String left, String right, String weight) {
    return Team.newBuilder().setLeft(left).setRight(right).setWeight(weight).build();
  }

  static void classify(EquicoreServiceBlockingStub client) {
    var left = client.classify(ClassifyRequest.newBuilder().setGame(GAME).build()).getClassification().getLeft();
    for (int i = 0; i < left.getNamesCount(); i++) {
      System.out.println("role " + left.getNames(i) + " " + left.getRoles(i));
    }
  }

  static void solve(EquicoreServiceBlockingStub client) {
    var request = SolveRequest.newBuilder().setGame(GAME).setConcept("nucleolus").setListDeals(true).build();
    var solution = client.solve(request).getSolution();
    for (Deal deal : solution.getDealsList()) {
      System.out.println(String.join(" ", "deal", deal.getLeft(), deal.getRight(), deal.getQuantity().getExact(),
          deal.getLeftGain().getExact(), deal.getRightGain().getExact()));
    }
    var split = solution.getImputations(0);
    Ratio total = Ratio.parse("0");
    for (Profits side : List.of(split.getLeft(), split.getRight())) {
      for (int i = 0; i < side.getNamesCount(); i++) {
        Ratio profit = Ratio.parse(side.getExact(i));
        total = total.plus(profit);
        System.out.println("profit " + side.getNames(i) + " " + profit + " " + side.getValues(i));
      }
    }
    System.out.println("total " + total);
  }

  /** To resume after an error, ask again with `after` set to the last sequence seen. */
  static void stream(EquicoreServiceBlockingStub client) {
    var frames = client.streamEvents(StreamEventsRequest.newBuilder().setGame(GAME).build());
    while (frames.hasNext()) {
      for (Event event : frames.next().getBatch().getEventsList()) { // other frames have none
        String settled = event.hasSettled() ? " settled " + event.getSettled().getComponentsCount() : "";
        System.out.println("event " + event.getSequence() + " " + event.getClock().getExact() + settled);
      }
    }
  }

  static void sendBadWeight(EquicoreServiceBlockingStub client) {
    try {
      client.solve(SolveRequest.newBuilder().setGame(Game.newBuilder().addTeams(team("ann", "loft", "plenty"))).build());
    } catch (StatusRuntimeException error) {
      if (error.getStatus().getCode() != Status.Code.INVALID_ARGUMENT) {
        throw error;
      }
      System.out.println("refused " + error.getStatus().getDescription());
    }
  }
}
