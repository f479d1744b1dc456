package com.example.shop.storefront;

import com.example.shop.catalog.jdbc.JdbcCatalog;
import com.example.shop.tax.Vat;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.PropertySource;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.web.servlet.config.annotation.EnableWebMvc;

@Configuration
@EnableWebMvc
@PropertySource("classpath:storefront.properties")
public class StorefrontConfig {
    @Bean
    PriceController priceController(Environment settings) {
        var database = new DriverManagerDataSource(
                settings.getRequiredProperty("database.url"),
                settings.getProperty("database.user"),
                settings.getProperty("database.password"));
        database.setDriverClassName("com.mysql.cj.jdbc.Driver");
        var vat = new Vat(settings.getRequiredProperty("vat.percent", Integer.class));
        return new PriceController(new JdbcCatalog(database), vat);
    }
}
