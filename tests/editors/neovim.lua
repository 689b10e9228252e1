-- Edits a file in Neovim, whose own client talks to `oatc lsp`. It exits with 1 if a step fails.

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function expect(found, wanted)
  assert(vim.deep_equal(found, wanted), vim.inspect(found) .. " is not " .. vim.inspect(wanted))
end

local function wait_for_codes(wanted)
  local function codes()
    return vim.tbl_map(function(one) return one.code end, vim.diagnostic.get(0))
  end
  vim.wait(60000, function() return vim.deep_equal(codes(), wanted) end)
  expect(codes(), wanted)
end

local function ask(method, more)
  local client = (vim.lsp.get_clients or vim.lsp.get_active_clients)()[1]
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local answers = vim.lsp.buf_request_sync(0, method, vim.tbl_extend("force", params, more or {}), 60000)
  return answers[client.id].result, client.offset_encoding
end

local function edit()
  vim.cmd("edit points.oat")
  wait_for_codes({ "E0002" })
  expect(vim.b.current_syntax, "c")

  -- The line has an emoji, so a wrong count of columns would put the `;` in the wrong place.
  local start = { line = 2, character = 0 }
  local fixes, encoding = ask("textDocument/codeAction", { range = { start = start, ["end"] = start } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, encoding)
  wait_for_codes({})

  vim.fn.search("var \\zstotal")
  assert(ask("textDocument/hover").contents.value:find("total : int", 1, true))
  vim.fn.search("p\\.\\zsx")
  expect(ask("textDocument/definition").range.start, { line = 0, character = 19 })
  vim.lsp.util.apply_workspace_edit(ask("textDocument/rename", { newName = "across" }), encoding)

  vim.cmd("normal! op. ")
  wait_for_codes({ "E0001" })
  expect(vim.tbl_map(function(one) return one.label end, ask("textDocument/completion")), { "across", "y" })
  vim.cmd("normal! Ay=total;")
  wait_for_codes({})

  local edits = ask("textDocument/formatting", { options = { tabSize = 8, insertSpaces = false } })
  vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), encoding)
  expect(lines(), {
    "struct Point { int across; int y }",
    "int sum(Point p) {",
    "  /* 😀 */ var total = p.across + p.y;",
    "  p.y = total;",
    "  return total;",
    "}",
  })
  vim.cmd("write")

  vim.fn.writefile({ "@g = global i64 1", "define i64 @f() { ret i64 @g }" }, "out.ll")
  vim.cmd("edit out.ll")
  wait_for_codes({ "E0301" })
  vim.fn.search("ret i64 \\zs@g")
  expect(ask("textDocument/definition").range.start, { line = 0, character = 0 })
end

local has_passed, reason = pcall(edit)
if not has_passed then io.stderr:write(reason, "\n") end
vim.cmd(has_passed and "qall!" or "cquit 1")
