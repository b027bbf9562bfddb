// Orders two tasks, knowing only the protos: npm install && node solve.js HOST:PORT [PROTOS_FOLDER]
const path = require("node:path");
const grpc = require("@grpc/grpc-js");
const protoLoader = require("@grpc/proto-loader");

const [address, protos = path.join(__dirname, "../../protos")] = process.argv.slice(2);
const definition = protoLoader.loadSync("orgplan/v1/dsm.proto", { includeDirs: [protos], enums: String });
const { DsmService } = grpc.loadPackageDefinition(definition).orgplan.v1;
const client = new DsmService(address, grpc.credentials.createInsecure());

const metadata = new grpc.Metadata();
if (process.env.ORGPLAN_API_KEY) metadata.set("authorization", `Bearer ${process.env.ORGPLAN_API_KEY}`);

const problem = {
  tasks: [
    { id: "layout", duration: 3 },
    { id: "schematic", duration: 4 },
  ],
  rework: [
    { after: "schematic", repeat: "layout", probability: 0.6 },
    { after: "layout", repeat: "schematic", probability: 0.4 },
  ],
};

client.solve({ problem, options: { timeLimitSeconds: 5 } }, metadata, (error, reply) => {
  client.close();
  if (error) throw error;
  console.log(`${reply.summary.status}: ${reply.plan.sequence.join(", ")} in ${reply.summary.objective.toFixed(2)}`);
});
