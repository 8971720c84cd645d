description: Blocks an update while a UserList holds an expired password
runtime: nodejs
