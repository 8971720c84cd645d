// `pulumi-otc-iam/reminders/provider`. The text in stored-provider.ts calls these providers with Pulumi's arguments,
// so this module's path and their names are fixed for good.
import { RecordProvider } from "./provider";

export const record = new RecordProvider();
export { exampleLeftover, exampleList } from "./example-upgrade";
