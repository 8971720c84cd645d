#!/usr/bin/env node
// The provider plugin for other languages. It serves gRPC itself because `pulumi.provider.main` drops the
// Configure request, and that request is all that tells one provider's account from another's.
import { createRequire } from "node:module";
import type * as Grpc from "@grpc/grpc-js";
import { type IResourceProviderServer, ResourceProviderService } from "@pulumi/pulumi/proto/provider_grpc_pb";
import { PluginInfo } from "@pulumi/pulumi/proto/plugin_pb";
import * as proto from "@pulumi/pulumi/proto/provider_pb";
import type * as StructPb from "google-protobuf/google/protobuf/struct_pb";
import { type Context, stderrLog } from "../iam/context";
import { SECRET_KEYS } from "../iam/schema/connection";
import { FUNCTIONS } from "./functions";
import { manifest, packageSchema } from "./schema";

// The SDK's generated messages work only with the copies of these libraries that it loads itself.
const requireAsSdk = createRequire(require.resolve("@pulumi/pulumi"));
const grpc = requireAsSdk("@grpc/grpc-js") as typeof Grpc;
const { Struct } = requireAsSdk("google-protobuf/google/protobuf/struct_pb") as typeof StructPb;
const { Empty } = requireAsSdk(
  "google-protobuf/google/protobuf/empty_pb",
) as typeof import("google-protobuf/google/protobuf/empty_pb");

const SIGNATURE_KEY = "4dabf18193072939515e22adb298388d";
const SECRET_SIGNATURE = "1b47061264138c4ac30d75fd1eb44270";
const isSecret = (value: unknown): value is { value: unknown } => Object(value)[SIGNATURE_KEY] === SECRET_SIGNATURE;

/** The engine starts one process for each provider, so this is one account's. */
let config: Context["config"] = {};

const service: Partial<IResourceProviderServer> = {
  getPluginInfo: (_, reply) => reply(null, new PluginInfo().setVersion(manifest.version)),

  getSchema: (_, reply) => reply(null, new proto.GetSchemaResponse().setSchema(JSON.stringify(packageSchema()))),

  // A provider's inputs are saved in the state, so credentials are encrypted however they were given.
  checkConfig({ request }, reply) {
    const inputs = request.getNews()?.toJavaScript() ?? {};
    for (const key of SECRET_KEYS) {
      const value = inputs[key];
      if (value && !isSecret(value)) inputs[key] = { [SIGNATURE_KEY]: SECRET_SIGNATURE, value };
    }
    reply(null, new proto.CheckResponse().setInputs(Struct.fromJavaScript(inputs)));
  },

  configure({ request }, reply) {
    const settings = Object.entries(request.getArgs()?.toJavaScript() ?? {});
    config = Object.fromEntries(
      settings.map(([key, value]) => [`otc-iam:${key}`, (isSecret(value) ? value.value : value)?.toString()]),
    );
    reply(null, new proto.ConfigureResponse());
  },

  invoke({ request }, reply) {
    const outcome = FUNCTIONS[request.getTok()]?.call(request.getArgs()?.toJavaScript(), { config, log: stderrLog });
    (outcome ?? Promise.reject(new Error(`Unknown function ${request.getTok()}. Upgrade pulumi-otc-iam.`))).then(
      (result) => reply(null, new proto.InvokeResponse().setReturn(Struct.fromJavaScript(result as never))),
      (error: Error) => reply({ code: grpc.status.UNKNOWN, details: error.message }),
    );
  },

  cancel: (_, reply) => reply(null, new Empty()),
};

if (process.argv.length < 3 || process.argv.includes("--help")) {
  console.error(
    "This is a Pulumi plugin, which the engine starts. Try: pulumi do --package PATH otc-iam:index:getUsers",
  );
  process.exit(2);
}
const server = new grpc.Server();
server.addService(ResourceProviderService as never, service as Grpc.UntypedServiceImplementation);
server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (error, port) => {
  if (error) throw error;
  console.log(String(port));
});
