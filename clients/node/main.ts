// An example caller of Equicore. Run `npm install`, `npm run build`, then `npm start [HOST:PORT]`.
import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";

import { EquicoreService } from "./gen/equicore/v1/service_pb.js";
import { Role } from "./gen/equicore/v1/solution_pb.js";

const address = process.argv[2] ?? "127.0.0.1:50051";
const transport = createGrpcTransport({ baseUrl: `http://${address}`, defaultTimeoutMs: 60_000 });
const client = createClient(EquicoreService, transport);

const game = {
  teams: [
    { left: "ann", right: "loft", weight: "1" },
    { left: "ann", right: "barn", weight: "6" },
    { left: "bob", right: "barn", weight: "6" },
  ],
};

/** An exact number, which is a decimal or "p/q", as numerator and denominator. */
function ratio(exact: string): [bigint, bigint] {
  const [above, below = "1"] = exact.split("/");
  const [whole, places = ""] = above.split(".");
  return [BigInt(whole + places), BigInt(below) * 10n ** BigInt(places.length)];
}

const { classification } = await client.classify({ game });
const roles = classification!.left!;
roles.names.forEach((name, i) => console.log("role", name, `ROLE_${Role[roles.roles[i]]}`));

const { solution } = await client.solve({ game, concept: "nucleolus", listDeals: true });
for (const deal of solution!.deals) {
  console.log("deal", deal.left, deal.right, deal.quantity!.exact, deal.leftGain!.exact, deal.rightGain!.exact);
}
const { left, right } = solution!.imputations[0];
let [numerator, denominator] = [0n, 1n];
for (const side of [left!, right!]) {
  side.names.forEach((name, i) => {
    const [above, below] = ratio(side.exact[i]);
    [numerator, denominator] = [numerator * below + above * denominator, denominator * below];
    console.log("profit", name, side.exact[i], side.values[i]);
  });
}
console.log("total", `${numerator}/${denominator}`);

// To resume a broken stream, ask again with `after` set to the last sequence seen.
for await (const { frame } of client.streamEvents({ game, concept: "leximin" })) {
  if (frame.case !== "batch") continue;
  for (const { sequence, clock, kind } of frame.value.events) {
    const settled = kind.case === "settled" ? ` settled ${kind.value.components.length}` : "";
    console.log(`event ${sequence} ${clock!.exact}${settled}`);
  }
}

try {
  await client.solve({ game: { teams: [{ left: "ann", right: "loft", weight: "plenty" }] } });
} catch (error) {
  if (!(error instanceof ConnectError) || error.code !== Code.InvalidArgument) throw error;
  console.log("refused", error.rawMessage);
}
