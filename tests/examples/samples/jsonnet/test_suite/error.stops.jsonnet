fail no luck
