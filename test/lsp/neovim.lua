-- Uses `ropewalk lsp` through Neovim's own client, on the project in the current folder, and prints what it saw as JSON.
local seen = { messages = {} }

local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 10), "timed out waiting for " .. what)
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\n")
end

local function go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "c") > 0, "no " .. pattern)
end

local function until_edited(what, action)
  local before = text()
  action()
  wait_for(what, function() return text() ~= before end)
end

local function choose(title)
  vim.ui.select = function(items, options, done)
    for _, item in ipairs(items) do
      if vim.startswith(options.format_item(item), title) then return done(item) end
    end
  end
end

local function run()
  vim.o.hidden = true
  vim.notify = function(message) table.insert(seen.messages, message) end
  vim.cmd("edit main.py")
  local exit_status
  local id = vim.lsp.start_client({
    cmd = { vim.env.NODE, vim.env.ROPEWALK, "lsp" },
    root_dir = vim.fn.getcwd(),
    on_exit = function(status) exit_status = status end,
  })
  vim.lsp.buf_attach_client(0, id)
  wait_for("the server", function() return vim.lsp.get_client_by_id(id).initialized end)
  local function ask(method)
    return vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(0, "utf-16"), 60000)[id].result
  end

  vim.api.nvim_buf_set_lines(0, 0, 0, false, { "# Not saved yet." })
  go_to("area(2")
  seen.hover = ask("textDocument/hover").contents.value
  seen.completions = vim.tbl_map(function(item) return item.label end, ask("textDocument/completion").items)
  vim.lsp.buf.references()
  wait_for("references", function() return #vim.fn.getqflist() > 0 end)
  seen.references = vim.tbl_map(function(each) return vim.fn.bufname(each.bufnr) .. ":" .. each.lnum end, vim.fn.getqflist())
  vim.cmd("cclose")

  go_to("area(2")
  vim.lsp.buf.rename("class")
  wait_for("the refusal", function() return #seen.messages > 0 end)
  until_edited("the rename", function() vim.lsp.buf.rename("surface") end)

  go_to("factor = ")
  choose("Inline")
  until_edited("the action", vim.lsp.buf.code_action)

  go_to("shapes$")
  until_edited("the module's rename", function() vim.lsp.buf.rename("figures") end)
  vim.cmd("silent wall")

  go_to("surface(2")
  vim.lsp.buf.definition()
  wait_for("the definition", function() return vim.fn.expand("%:t") == "figures.py" end)
  seen.definition = vim.fn.getline(".")

  vim.lsp.stop_client(id)
  wait_for("the exit", function() return exit_status ~= nil end)
  seen.exitStatus = exit_status
end

local ok, failure = pcall(run)
seen.failure = not ok and failure or nil
io.stdout:write(vim.fn.json_encode(seen))
vim.cmd("qall!")
