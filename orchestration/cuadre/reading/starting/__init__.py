"""What a user does before settling: blank templates, and a look at what the files hold."""
