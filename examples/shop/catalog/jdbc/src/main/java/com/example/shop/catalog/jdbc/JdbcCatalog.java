package com.example.shop.catalog.jdbc;

import com.example.shop.catalog.Catalog;
import com.example.shop.catalog.Product;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

public final class JdbcCatalog implements Catalog {
    private static final Logger LOG = LoggerFactory.getLogger(JdbcCatalog.class);

    private final DataSource database;

    public JdbcCatalog(DataSource database) {
        this.database = database;
    }

    @Override
    public List<Product> products() {
        try (Connection connection = database.getConnection();
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("select sku, name, net_price from product order by sku")) {
            List<Product> products = new ArrayList<>();
            while (rows.next()) {
                products.add(new Product(rows.getString(1), rows.getString(2), rows.getBigDecimal(3)));
            }
            LOG.debug("Read {} products", products.size());
            return products;
        } catch (SQLException e) {
            throw new IllegalStateException("Cannot read the catalog", e);
        }
    }
}
