--- All that the plugin needs of Neovim's LSP client and that has no public interface.
local M = {}

M.TESTED = "Neovim 0.11 or 0.12"

function M.is_tested()
  return vim.fn.has("nvim-0.13") == 0
end

--- Set if the plugin cannot work in this Neovim.
function M.unsupported()
  if type(vim.lsp.util.buf_versions) ~= "table" then
    return ("mlctt cannot tell a document's version in this Neovim. Update the plugin, or use %s."):format(M.TESTED)
  end
end

--- The version under which the server knows the buffer's text.
function M.version(buf)
  return vim.lsp.util.buf_versions[buf]
end

--- Those that are still starting too. A Neovim that drops the filter gives only the others.
function M.clients(buf)
  return vim.lsp.get_clients({ name = "mlctt", bufnr = buf, _uninitialized = true })
end

--- Sends an edit that Neovim has missed, and gives whether it could. A wrong guess would garble the server's text,
--- so an untested Neovim is not tried.
function M.send_edit(buf, tick, first, last, new_last)
  return M.is_tested()
    and pcall(function()
      vim.lsp.util.buf_versions[buf] = tick
      require("vim.lsp._changetracking").send_changes(buf, first, last, new_last)
    end)
end

return M
