-- Edits the recipe's file as a user would. A failed assertion leaves Neovim to exit with an error.

---@param what string
---@param condition fun(): boolean
local function wait_for(what, condition)
  assert(vim.wait(20000, condition, 10), "no " .. what)
end

---@param count integer
local function wait_for_errors(count)
  wait_for(count .. " errors", function() return #vim.diagnostic.get(0) == count end)
end

---@param method string
---@param request table
---@return table
local function ask(method, request)
  request.textDocument = { uri = vim.uri_from_bufnr(0) }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, request, 20000))
  return assert(answer.result, method)
end

---@param path string
---@param old string
---@param new string
local function replace_in_file(path, old, new)
  local text = table.concat(vim.fn.readfile(path), "\n"):gsub(old, new)
  vim.fn.writefile(vim.split(text, "\n"), path .. ".new")
  assert(os.rename(path .. ".new", path))
end

-- The quick fix, chosen from Neovim's own menu, on a line with a character of two UTF-16 units.
wait_for_errors(1)
vim.api.nvim_buf_set_lines(0, 1, 2, true, { '  run "😀"; nedes fetch;' })
wait_for("moved error", function()
  local problem = vim.diagnostic.get(0)[1]
  return problem ~= nil and problem.col == #'  run "😀"; '
end)
vim.api.nvim_win_set_cursor(0, { 2, 0 })
vim.ui.select = function(items, _, choose) choose(items[1], 1) end
vim.lsp.buf.code_action()
wait_for_errors(0)
assert(vim.fn.getline(2) == '  run "😀"; needs fetch;', vim.fn.getline(2))

local first = ask("semanticTokens/full", {}).data
assert(vim.deep_equal({ first[3], first[7], first[8] }, { 4, 5, 5 }), "the colours are misplaced")
assert(vim.deep_equal(ask("foldingRange", {}), { { startLine = 0, endLine = 2 } }), "the folds differ")
local selection = ask("selectionRange", { positions = { { line = 0, character = 6 } } })[1]
assert(selection.parent.range["end"].line == 3, "the selection does not grow to the task")
local items = ask("completion", { position = { line = 2, character = 2 } })
assert(#items == 2 and items[1].label == "needs" and items[2].label == "run", vim.inspect(items))

-- This version of Neovim watches no files.
local messages = {}
vim.lsp.handlers["window/showMessage"] = function(_, shown) table.insert(messages, shown.message) end
replace_in_file("tasks.grammar", '"needs"', "NEEDS")
wait_for("message", function() return #messages == 1 end)
assert(messages[1]:find("unknown token `NEEDS`", 1, true), messages[1])
replace_in_file("tasks.grammar", "NEEDS", '"after"')
wait_for_errors(1)
vim.cmd("qall!")
