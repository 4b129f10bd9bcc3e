-- Edits main.grammar as a user would. A failed assertion leaves Neovim to exit with an error.

---@param what string
---@param condition fun(): boolean
local function wait_for(what, condition)
  assert(vim.wait(20000, condition, 10), "no " .. what)
end

---@return string
local function rule()
  return vim.api.nvim_buf_get_lines(0, 1, 2, true)[1]
end

wait_for("diagnostic", function() return #vim.diagnostic.get(0) == 1 end)
local problem = vim.diagnostic.get(0)[1]
assert(rule():sub(problem.col + 1, problem.end_col) == "WORDS", "the diagnostic is misplaced")

vim.api.nvim_buf_set_text(0, 1, problem.end_col - 1, 1, problem.end_col, { "" })
wait_for("end of the diagnostic", function() return #vim.diagnostic.get(0) == 0 end)

local place = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 1, character = 0 } }
local _, hover = next(vim.lsp.buf_request_sync(0, "textDocument/hover", place, 20000))
assert(hover.result.contents.value:find('FIRST: `"😀"`', 1, true), "the hover lacks FIRST")

vim.api.nvim_win_set_cursor(0, { 2, problem.col })
vim.lsp.buf.rename("NAME")
wait_for("rename", function() return rule():find("NAME NAME") ~= nil end)
-- Neovim holds back a buffer's changes for a moment, unless a request is made from that buffer.
vim.lsp.buf_request_sync(vim.fn.bufnr("words.grammar"), "workspace/symbol", { query = "" }, 20000)

local format = vim.lsp.buf.format or vim.lsp.buf.formatting
format()
wait_for("formatting", function() return rule():find("s = ") ~= nil end)

vim.api.nvim_win_set_cursor(0, { 2, #rule() - 2 })
vim.lsp.buf.definition()
wait_for("jump", function() return vim.fn.expand("%:t") == "words.grammar" end)
vim.cmd("wall | qall")
