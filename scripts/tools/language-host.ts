// Stands in for pulumi-language-nodejs where the CLI was built from source. It only starts the SDK's own runners.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Server, ServerCredentials, type UntypedServiceImplementation } from "@grpc/grpc-js";
import { type ILanguageRuntimeServer, LanguageRuntimeService } from "@pulumi/pulumi/proto/language_grpc_pb";
import { GetRequiredPluginsResponse, RunPluginResponse, RunResponse } from "@pulumi/pulumi/proto/language_pb";
import { PluginInfo } from "@pulumi/pulumi/proto/plugin_pb";

const ALREADY_LOGGED = 32;
const engine = process.argv.at(-1) ?? "";

function runner(folder: string, name: string): string {
  return createRequire(join(folder, "/")).resolve(`@pulumi/pulumi/cmd/${name}`);
}

const service: Partial<ILanguageRuntimeServer> = {
  getPluginInfo: (_, reply) => reply(null, new PluginInfo()),
  getRequiredPlugins: (_, reply) => reply(null, new GetRequiredPluginsResponse()),

  run({ request }, reply) {
    const info = request.getInfo()!;
    const cwd = info.getProgramDirectory();
    const flags = Object.entries({
      monitor: request.getMonitorAddress(),
      engine,
      organization: request.getOrganization(),
      project: request.getProject(),
      "root-directory": info.getRootDirectory(),
      stack: request.getStack(),
      pwd: cwd,
      "dry-run": request.getDryrun(),
      parallel: request.getParallel(),
    }).map(([name, value]) => `--${name}=${value}`);
    const env = {
      ...process.env,
      PULUMI_CONFIG: JSON.stringify(Object.fromEntries(request.getConfigMap().toArray())),
      PULUMI_CONFIG_SECRET_KEYS: JSON.stringify(request.getConfigsecretkeysList()),
      PULUMI_NODEJS_TYPESCRIPT: String(info.getOptions()?.toJavaScript().typescript !== false),
    };
    const program = spawn(process.execPath, [runner(cwd, "run"), ...flags, info.getEntryPoint()], {
      cwd,
      env,
      stdio: "inherit",
    });
    void once(program, "close").then(([code]) => {
      const response = new RunResponse().setBail(code === ALREADY_LOGGED);
      reply(
        null,
        code === 0 || code === ALREADY_LOGGED ? response : response.setError(`The program exited with ${code}.`),
      );
    });
  },

  runPlugin(call) {
    const { request } = call;
    const cwd = request.getInfo()!.getProgramDirectory();
    const variables = request.getEnvList().map((pair) => pair.split(/=(.*)/s).slice(0, 2));
    const env = { ...process.env, ...(Object.fromEntries(variables) as NodeJS.ProcessEnv) };
    const pack = spawn(process.execPath, [runner(cwd, "run-policy-pack"), ...request.getArgsList(), cwd], { cwd, env });
    pack.stdout.on("data", (data: Buffer) => call.write(new RunPluginResponse().setStdout(data)));
    pack.stderr.on("data", (data: Buffer) => call.write(new RunPluginResponse().setStderr(data)));
    pack.on("close", (code) => call.write(new RunPluginResponse().setExitcode(code ?? 1), () => call.end()));
    call.on("cancelled", () => pack.kill());
  },
};

const server = new Server();
server.addService(LanguageRuntimeService as never, service as UntypedServiceImplementation);
server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (error, port) => {
  if (error) throw error;
  console.log(String(port));
});
