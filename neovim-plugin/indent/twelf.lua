require("mlctt.indent").set_up()
