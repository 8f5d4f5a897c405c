-- Types a mistake, mends it, renames and formats; then visits two other dialects.

local function await(condition)
  assert(vim.wait(20000, condition, 10), "nothing happened")
end

local function client()
  local clients = vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0)
  return select(2, next(clients))
end

local function await_server()
  await(function() return client() and client().initialized end)
end

local function ask(method, line, byte, extra)
  vim.api.nvim_win_set_cursor(0, { line, byte })
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), extra or {})
  params.range = { start = params.position, ["end"] = params.position }
  local _, response = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 20000))
  return assert(response.result, vim.inspect(response))
end

await_server()
vim.cmd("normal! 3GA JOIN MEWW")
await(function() return #vim.diagnostic.get(0) > 0 end)
local found = vim.diagnostic.get(0)[1]
io.write(found.code, " at byte ", found.col, "\n")

local actions = ask("codeAction", 3, found.col, { context = { diagnostics = {} } })
vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
vim.lsp.util.apply_workspace_edit(ask("rename", 3, found.col, { newName = "Muk" }), "utf-16")
local edits = ask("formatting", 1, 0, { options = { tabSize = 4, insertSpaces = true } })
vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), "utf-16")
await(function() return #vim.diagnostic.get(0) == 0 end)
vim.cmd("silent write")
io.write(vim.bo.commentstring, "\n")

vim.cmd("silent edit b.parappa")
await_server()
io.write(ask("hover", 1, #"(🎵)□··").contents.value:match("[^:]*"), "\n")

vim.cmd("silent edit new.poke")
await_server()
io.write(ask("completion", 1, 0)[1].label, "\n")
vim.api.nvim_put({ "Trainer 1: Ash" }, "c", true, true)
vim.cmd("silent write")
io.write(vim.bo.filetype, vim.bo.commentstring, "\n")
vim.cmd("qall!")
