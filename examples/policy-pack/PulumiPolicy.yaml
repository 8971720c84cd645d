description: Blocks an update while a UserList holds an expired password
runtime: nodejs
version: 1.0.0
