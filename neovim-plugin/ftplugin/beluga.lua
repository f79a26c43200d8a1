require("mlctt.buffer").set_up()
