import { runSuite } from "./suite.ts";
import { Vim } from "./vim.ts";
import { vimScenarios } from "./vim-scenarios.ts";

runSuite("nvim", () => new Vim("nvim"), vimScenarios);
