if vim.g.loaded_mlctt then
  return
end
vim.g.loaded_mlctt = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("mlctt needs Neovim 0.11 or later.", vim.log.levels.ERROR)
  return
end

vim.api.nvim_create_user_command("Mlctt", function(call)
  require("mlctt.commands").run(call.args)
end, {
  nargs = "?",
  desc = "Goals and holes; see :help :Mlctt",
  complete = function(typed)
    return require("mlctt.commands").complete(typed)
  end,
})

vim.api.nvim_create_autocmd("BufReadCmd", {
  group = vim.api.nvim_create_augroup("mlctt", {}),
  pattern = "mlctt://goals",
  nested = true,
  callback = function(event)
    require("mlctt.window").adopt(event.buf)
  end,
})
