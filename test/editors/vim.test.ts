import { runSuite } from "./suite.ts";
import { Vim } from "./vim.ts";
import { vimScenarios } from "./vim-scenarios.ts";

runSuite("vim", () => new Vim("vim"), vimScenarios);
