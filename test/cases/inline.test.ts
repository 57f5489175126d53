import { runCases } from "../support/cases.ts";

runCases("inline");
