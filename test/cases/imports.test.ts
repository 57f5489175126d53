import { runCases } from "../support/cases.ts";

runCases("imports");
